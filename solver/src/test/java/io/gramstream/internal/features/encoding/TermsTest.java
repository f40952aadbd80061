package io.gramstream.internal.features.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.family.Family;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.features.formula.DotFormula;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.KnownLevels;
import io.gramstream.internal.features.predict.LinearModel;
import io.gramstream.internal.features.predict.Predictor;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TermsTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 5})
  void splinesAreThoseOfTheDefinitionAndConstantBeyondTheBoundaries(int degree) {
    String term = "bs(x,knots=[-1,0,0.5,4],degree=" + degree + ")";
    EncodedEvents encoder = new EncodedEvents("y ~ " + term.replace(",", " , "));
    List<Double> knots = new ArrayList<>(Collections.nCopies(degree, -1.0));
    knots.addAll(List.of(-1.0, 0.0, 0.5, 4.0));
    knots.addAll(Collections.nCopies(degree, 4.0));
    for (double x = -1; x < 4; x += 0.125) {
      Map<String, Double> row = encoder.named("y=0,x=" + x);
      for (int i = 0; i < 3 + degree; i++) {
        assertThat(row.getOrDefault(term + "[" + i + "]", 0.0))
            .isCloseTo(spline(knots, i, degree, x), within(1e-14));
      }
    }
    assertThat(encoder.named("y=0,x=-9")).isEqualTo(Map.of("y", 0.0, term + "[0]", 1.0));
    assertThat(encoder.named("y=0,x=9"))
        .isEqualTo(Map.of("y", 0.0, term + "[" + (2 + degree) + "]", 1.0));
  }

  @Test
  void aHashedLevelIsNamedByItsBucket() {
    assertThat(new EncodedEvents("y ~ hash(w, 1000)").named("y=1,w=foo"))
        .containsOnlyKeys("y", "hash(w,1000)[512]");
  }

  @ParameterizedTest
  @CsvSource({
    "2024-03-01, 2024-03-01T00:00:00Z",
    "2024-03-01 7:05, 2024-03-01T07:05:00Z",
    "2024-03-01T01:02:03.456789+05:30, 2024-02-29T19:32:03.456Z",
    "2024-03-01t01:02:03-0800, 2024-03-01T09:02:03Z",
    "2024-03-01 01:02:03.5 UTC, 2024-03-01T01:02:03.500Z",
    "2024-03-01T10:00+01:00[Europe/Paris], 2024-03-01T09:00:00Z",
    "1969-12-31T24:00, 1970-01-01T00:00:00Z",
    "-1.5, 1969-12-31T23:59:59.998Z",
    "1.7e12, 2023-11-14T22:13:20Z"
  })
  void readsTimes(String text, String instant) {
    assertThat(Times.parse(text)).isEqualTo(Instant.parse(instant).toEpochMilli());
    ZonedDateTime time = Instant.parse(instant).atZone(ZoneOffset.UTC);
    assertThat(
            new EncodedEvents("y ~ hour(t) + weekday(t) + month(t)").row("y=0,t=" + text).dense())
        .containsExactly(0, time.getHour(), time.getDayOfWeek().getValue(), time.getMonthValue());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2023-02-29",
        "2024-03-01T24:01",
        "2024-03-01T10:60",
        "03/04/2025",
        "1.7e18",
        "soon"
      })
  void rejectsInvalidTimes(String text) {
    assertThat(new EncodedEvents("y ~ hour(t)").encode("y=0,t=" + text).cause())
        .contains("not a time");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          y ~ .              | y ~ a + b + factor(`c d`)
          y ~ . - b - 1      | y ~ a + factor(`c d`) - 1
          y ~ . - `c d`      | y ~ a + b
          log(y) ~ log(a) + . | log(y) ~ log(a) + b + factor(`c d`)
          y + a ~ .:b        | y + a ~ factor(`c d`):b
          """)
  void aDotStandsForTheColumnsThatAreNotNamed(String formula, String spelled) {
    DotFormula dot = Formula.parse(formula).dot().orElseThrow();
    Formula whole = dot.expand(List.of("a", "y", "b", "c d"), "c d"::equals);
    assertThat(whole).hasToString(spelled);
    assertThat(whole.dot()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          y ~ bs(x, knots=[1])                    | 2 to 1000 knots
          y ~ bs(x, knots=[2,1])                  | above the one before
          y ~ bs(x, knots=[1,2], degree=1.5)      | from 0 to 10
          y ~ bs(x)                               | write bs(x, knots=[0, 5, 10])
          y ~ hash(x, 0)                          | from 1 to 1000000
          y ~ log(sparse(x))                      | gives several columns
          y ~ vector(a,2000):vector(b,2000)       | more than 1000000 features
          """)
  void rejectsAnInvalidCall(String formula, String cause) {
    assertThatThrownBy(() -> Formula.parse(formula))
        .isInstanceOf(FormulaException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void predictsWithNoTargetOrWeightAndCountsANewLevelAsZero() {
    Event event = new Event();
    FeatureSpec spec = FeatureSpec.of("y ~ x * factor(f)", "o", "skip");
    Predictor predictor = new Predictor(spec, event);
    LinearModel model =
        new LinearModel(
            spec,
            1,
            Map.of("x", 10.0, "x:f=a", 100.0),
            new KnownLevels(List.of(), List.of(), false));
    assertThat(event.fields()).map(EventField::name).containsExactly("x", "f", "o");
    event.setNumber(0, 2);
    event.setNumber(2, 0.5);
    assertThat(predictor.predict(model, Family.GAUSSIAN))
        .isEqualTo(RowOutcome.skipped("'f' is missing"));
    event.setText(1, "a");
    assertThat(predictor.predict(model, Family.GAUSSIAN)).isEqualTo(RowOutcome.ACCEPTED);
    assertThat(predictor.value()).isEqualTo(221.5);
    event.setText(1, "new");
    assertThat(predictor.predict(model, Family.GAUSSIAN)).isEqualTo(RowOutcome.ACCEPTED);
    assertThat(predictor.value()).isEqualTo(21.5);
  }

  @Test
  void foldsByPositionAreBalancedAndDoNotFollowAPeriodInTheData() {
    RowSpec rowSpec = new RowSpec(Formula.parse("y ~ 1"), null, null, false);
    EncodedEvents encoder = new EncodedEvents(rowSpec, new GroupTimeFold(List.of(), null, 7, null));
    int[] sizes = new int[7];
    Set<Integer> foldsOfMondays = new HashSet<>();
    for (int day = 0; day < 700; day++) {
      int fold = encoder.row("y=1").fold();
      sizes[fold]++;
      if (day % 7 == 0) {
        foldsOfMondays.add(fold);
      }
    }
    assertThat(sizes).containsOnly(100);
    assertThat(foldsOfMondays).hasSize(7);
  }

  @Test
  void aFoldFieldMustBeInRange() {
    RowSpec rowSpec = new RowSpec(Formula.parse("y ~ 1"), null, null, true);
    EncodedEvents encoder = new EncodedEvents(rowSpec, new GroupTimeFold(List.of(), null, 3, "f"));
    assertThat(encoder.row("y=1,f=3").fold()).isEqualTo(2);
    assertThat(encoder.encode("y=1,f=0").cause())
        .isEqualTo("the fold 'f' is 0, not a whole number from 1 to 3");
    assertThat(encoder.encode("y=1")).isEqualTo(RowOutcome.skipped("'f' is missing"));
  }

  private static double spline(List<Double> t, int i, int degree, double x) {
    if (degree == 0) {
      return t.get(i) <= x && x < t.get(i + 1) ? 1 : 0;
    }
    double rise = t.get(i + degree) - t.get(i);
    double fall = t.get(i + degree + 1) - t.get(i + 1);
    return (rise == 0 ? 0 : (x - t.get(i)) / rise * spline(t, i, degree - 1, x))
        + (fall == 0 ? 0 : (t.get(i + degree + 1) - x) / fall * spline(t, i + 1, degree - 1, x));
  }
}
