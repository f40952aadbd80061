package io.gramstream.internal.features.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowSpec;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowEncoderTest {
  @Test
  void namesAndComputesEachKindOfTerm() {
    EncodedEvents encoder =
        new EncodedEvents(
            "sqrt(y) ~ factor(cut) * pow(x, 2) + abs(`a b`):x + factor(f, ref=\"no\")");
    assertThat(encoder.named("y=16,cut=Very Good,x=3,a b=-2,f=no"))
        .isEqualTo(
            Map.of(
                "sqrt(y)", 4.0,
                "cut=Very Good", 1.0,
                "pow(x,2)", 9.0,
                "cut=Very Good:pow(x,2)", 9.0,
                "abs(a b):x", 6.0));
  }

  @Test
  void subtractsTheOffsetFromEveryTarget() {
    EncodedEvents encoder =
        new EncodedEvents(new RowSpec(Formula.parse("y + z ~ x"), "w", "o", false));
    Row row = encoder.row("y=5,z=TRUE,x=false,w=2.5,o=3");
    assertThat(row.dense()).containsExactly(2, -2, 0);
    assertThat(row.weight()).isEqualTo(2.5);
  }

  @ParameterizedTest
  @CsvSource({
    "1.0,1",
    "20.00,20",
    "100,100",
    "1.10,1.10",
    "007,007",
    "TRUE,true",
    "v.0,v.0",
    "cafe\u0301,café"
  })
  void levelsHaveOneCanonicalSpelling(String written, String level) {
    assertThat(new EncodedEvents("y ~ factor(f)").named("y=1,f= " + written + " "))
        .containsOnlyKeys("y", "f=" + level);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          y=1,a=NA,b=1,w=1       | SKIPPED  | 'a' is missing
          y=1,a=1,b=1            | SKIPPED  | 'w' is missing
          y=,a=1,b=1,w=1         | SKIPPED  | 'y' is missing
          y=1,a=NA,b=oops,w=1    | REJECTED | 'b' is 'oops', not a finite number
          y=NaN,a=1,b=1,w=1      | REJECTED | 'y' is 'NaN', not a finite number
          y=1e999,a=1,b=1,w=1    | REJECTED | 'y' is Infinity, not a finite number
          y=1,a=0,b=1,w=1        | REJECTED | 'log(a)' is -Infinity, not a finite number
          y=1,a=1,b=-1e200,w=1   | REJECTED | 'b' is -1.0E200, over 1e100 in magnitude
          y=1,a=1e100,b=2,w=1    | REJECTED | 'a:b' is 2.0E100, over 1e100 in magnitude
          y=1,a=1,b=1,w=-2       | REJECTED | the weight 'w' is negative: -2
          """)
  void reportsWhyARowIsSkippedOrRejected(String event, RowOutcome.Status status, String cause) {
    RowSpec rowSpec = new RowSpec(Formula.parse("y ~ log(a) + a:b"), "w", null, false);
    EncodedEvents encoder = new EncodedEvents(rowSpec);
    RowOutcome outcome = encoder.encode(event);
    assertThat(outcome).isEqualTo(new RowOutcome(status, cause));
    assertThat(encoder.encode("y=1,a=1,b=1,w=1")).isEqualTo(RowOutcome.ACCEPTED);
  }

  @Test
  void imputesZeroForFeaturesButNotForTargets() {
    RowSpec rowSpec = new RowSpec(Formula.parse("y ~ log(a) + factor(f)"), null, "o", true);
    EncodedEvents encoder = new EncodedEvents(rowSpec);
    assertThat(encoder.named("y=2")).isEqualTo(Map.of("y", 2.0, "log(a)", 0.0));
    assertThat(encoder.encode("a=1")).isEqualTo(RowOutcome.skipped("'y' is missing"));
  }

  @Test
  void denseColumnsKeepTheirPlacesAmongSparseTerms() {
    EncodedEvents encoder = new EncodedEvents("y ~ a + factor(f) + a:b + factor(f):b + b");
    assertThat(encoder.row("y=1,a=2,b=3,f=x").dense()).containsExactly(1, 2, 6, 3);
  }

  @Test
  void theLimitOnSparseFeaturesCountsAllTheTermsOfOneRow() {
    // Inside its knots, a spline of degree k has k + 1 entries: 14,641 here, and 6 times as many.
    String four =
        "bs(a,knots=[0,2],degree=10):bs(b,knots=[0,2],degree=10):bs(c,knots=[0,2],degree=10):bs(d,knots=[0,2],degree=10)";
    String five = four + ":bs(a,knots=[0,2],degree=5)";
    String event = "y=1,a=1,b=1,c=1,d=1";
    EncodedEvents within = new EncodedEvents("y ~ " + five);
    assertThat(within.encode(event)).isEqualTo(RowOutcome.ACCEPTED);
    assertThat(within.row(event).sparse().size()).isEqualTo(6 * 14_641);
    assertThat(new EncodedEvents("y ~ " + four + " + " + five).encode(event))
        .isEqualTo(RowOutcome.rejected("the row has more than 100000 sparse features"));
  }
}
