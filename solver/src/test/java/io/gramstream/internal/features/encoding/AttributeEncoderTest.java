package io.gramstream.internal.features.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.family.Family;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.expression.TimeSettings;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Response;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.Predictor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AttributeEncoderTest {
  private static final Response COX = new Response(Family.COX, null, null);
  private static final Response MULTINOMIAL = new Response(Family.MULTINOMIAL, null, null);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          Surv(time, event) ~ x - 1                        | Surv(time,event)   | Surv(time,event) ~ x
          Surv(a, b, s == 2) ~ offset(o) + strata(g, h) + x | Surv(a,b,s==2)    | Surv(a,b,s==2) ~ x + strata(g,h) + offset(o)
          Surv(`t 1`, e) ~ strata(g) + x + strata(h, g)    | Surv(t 1,e)        | Surv(`t 1`,e) ~ x + strata(g,h)
          classes(`a b`, [z, 1.0, TRUE, 'c"~d']) ~ x       | a b                | classes(`a b`,["z","1","true","c""~d"]) ~ x
          Surv + classes ~ strata                          | Surv               | Surv + classes ~ strata
          """)
  void spellsFormulasInOneWay(String written, String target, String canonical) {
    Formula formula = Formula.parse(written);
    assertThat(formula).hasToString(canonical);
    assertThat(Formula.parse(canonical)).hasToString(canonical);
    assertThat(formula.targetNames()).startsWith(target);
    assertThat(formula.hasIntercept()).isEqualTo(!written.startsWith("Surv("));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          Surv(t) ~ x                 | write Surv(time, event) or Surv(start, stop, event)
          Surv(a, b, c, d) ~ x        | write Surv(time, event) or Surv(start, stop, event)
          Surv(t, e) ~ strata(g)      | nothing to fit
          Surv(t, e) ~ x + t          | 't' is on both sides of ~
          Surv(t, e) ~ strata(g):x    | strata() is a term by itself
          Surv(t, e) ~ x:strata(g)    | strata() is a term by itself
          y ~ Surv(t, e)              | Surv() is a target by itself
          factor(y) ~ x               | write the field, with 'family: multinomial'
          classes(y) ~ x              | list the classes
          classes(y, [1, 1.0]) ~ x    | the class '1' is listed twice
          classes(y, [a, b]) ~ y      | 'y' is on both sides of ~
          """)
  void refusesAFormulaInASentence(String written, String message) {
    assertThatThrownBy(() -> Formula.parse(written)).hasMessageContaining(message);
  }

  @Test
  void statesAnyClassesSoThatTheyParseBack() {
    List<String> classes = List.of("-1.5", "a\"b", "c, d])", "e ~ `f`", "名\n前");
    for (String written : List.of("not ~ x", "I(y > 1) ~ x", "classes(true, [a]) ~ x")) {
      Formula stated = Formula.parse(Formula.parse(written).withClasses(classes).toString());
      assertThat(stated.classes()).isEqualTo(classes);
      assertThat(stated.targetNames()).isEqualTo(Formula.parse(written).targetNames());
    }
  }

  @Test
  void neitherADotNorAPredictionReadsTheTargetOrTheStrata() {
    Formula formula =
        Formula.parse("Surv(a, b, e) ~ . + strata(g)")
            .dot()
            .orElseThrow()
            .expand(List.of("a", "b", "e", "g", "x"), column -> false);
    assertThat(formula).hasToString("Surv(a,b,e) ~ x + strata(g)");
    Event event = new Event();
    var unused = new Predictor(FeatureSpec.of(formula.toString(), null, null), event);
    assertThat(event.fields()).extracting(EventField::name).containsExactly("x");
  }

  @Test
  void aSurvivalRowHasItsEventTimesAndStratum() {
    EncodedEvents events = events("Surv(a, b, e) ~ x + strata(g, x > 0)", COX);
    Row row = events.row("a=-0.0,b=2.5,e=TRUE,x=3,g=1.0");
    assertThat(row.dense()).containsExactly(1, 3);
    assertThat(sparse(row))
        .isEqualTo(
            Map.of(
                RowAttributes.START,
                0.0,
                RowAttributes.STOP,
                2.5,
                RowAttributes.ofStratum(List.of("1", "1")),
                1.0));
    assertThat(events.formula().linearPredictor(0, Map.of("x", 2.0)).applyAsDouble(row))
        .isEqualTo(6);
    assertThat(events.encode("a=2,b=2,e=1,x=3,g=1"))
        .isEqualTo(RowOutcome.rejected("'b' is 2, not after 'a', which is 2"));
    assertThat(events.encode("a=1,b=2,e=2,x=3,g=1").cause())
        .startsWith("'e' is 2, not 0 or 1")
        .endsWith("write e == 2 in Surv()");
    assertThat(events.encode("a=1,b=2,e=0.5,x=3,g=1").cause()).isEqualTo("'e' is 0.5, not 0 or 1");
    assertThat(events.encode("a=1,b=2,e=dead,x=3,g=1").cause()).contains("as 'positive'");
    assertThat(events.encode("a=1,b=2,e=1,x=3")).isEqualTo(RowOutcome.skipped("'g' is missing"));
    assertThat(events.encode("a=1,e=1,x=3,g=1")).isEqualTo(RowOutcome.skipped("'b' is missing"));
    EncodedEvents labelled = events("Surv(t, e) ~ x", Response.ofLabels(Family.COX, "dead", null));
    assertThat(labelled.row("t=1,e=Dead,x=3").dense()).containsExactly(1, 3);
    assertThat(labelled.row("t=1,e=alive,x=3").dense()).containsExactly(0, 3);
  }

  @Test
  void aClassIsReadAsALevel() {
    EncodedEvents events = events("classes(y, [1, true, Gentoo]) ~ x", MULTINOMIAL);
    Map.of("1.0", "1", "TRUE", "true", " Gentoo ", "Gentoo")
        .forEach(
            (written, level) -> {
              Row row = events.row("x=2,y=" + written);
              assertThat(row.dense()).containsExactly(1, 2);
              assertThat(sparse(row)).isEqualTo(Map.of(RowAttributes.ofClass(level), 1.0));
            });
    assertThat(events.encode("x=2,y=gentoo"))
        .isEqualTo(RowOutcome.rejected("'y' is 'gentoo', not one of the formula's classes"));
    assertThat(events.encode("x=2,y=NA")).isEqualTo(RowOutcome.skipped("'y' is missing"));
    assertThat(sparse(events("y ~ x", MULTINOMIAL).row("x=2,y=gentoo")))
        .containsOnlyKeys(RowAttributes.ofClass("gentoo"));
  }

  /** With {@code missing: zero}, which must not reach a class, a time or a stratum. */
  private static EncodedEvents events(String formula, Response response) {
    return new EncodedEvents(
        new RowSpec(
            Formula.parse(formula), null, null, null, true, response, TimeSettings.DEFAULT));
  }

  private static Map<FeatureKey, Double> sparse(Row row) {
    Map<FeatureKey, Double> values = new HashMap<>();
    for (int i = 0; i < row.sparse().size(); i++) {
      values.put(row.sparse().key(i), row.sparse().value(i));
    }
    return values;
  }
}
