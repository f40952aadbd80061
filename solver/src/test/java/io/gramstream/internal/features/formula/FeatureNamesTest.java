package io.gramstream.internal.features.formula;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Published fits hold these names, so their spelling is fixed. */
class FeatureNamesTest {
  @Test
  void sparseColumnsThatShareANameAreTaggedAndFoundWithoutEachOther() {
    Formula formula = Formula.parse("y ~ factor(a):factor(b)");
    List<FeatureKey> columns =
        List.of(column(0, "x", "y:b=z"), column(0, "x:b=y", "z"), column(0, "x", "y"));

    assertThat(formula.columnNames(columns))
        .containsExactly("#1.1:a=x:b=y:b=z", "#1.5:a=x:b=y:b=z", "a=x:b=y");
    assertThat(
            columns.stream()
                .mapToDouble(
                    formula.coefficientLookup(Map.of("#1.5:a=x:b=y:b=z", 2.0, "a=x:b=y", 3.0))))
        .containsExactly(0.0, 2.0, 3.0);
  }

  @Test
  void aDenseColumnKeepsItsNameAndNoFieldIsTakenForATag() {
    Formula formula = Formula.parse("y ~ factor(a) + `a=x` + `#1:a=x`");
    List<FeatureKey> columns = List.of(column(0, "x"), column(1, ""), column(2, ""));

    assertThat(formula.columnNames(columns)).containsExactly("##1:a=x", "a=x", "#1:a=x");
    assertThat(
            columns.stream()
                .mapToDouble(formula.coefficientLookup(Map.of("a=x", 2.0, "#1:a=x", 3.0))))
        .containsExactly(0.0, 2.0, 3.0);
  }

  @Test
  void theLaterOfTwoDenseColumnsIsNumbered() {
    Formula formula = Formula.parse("y ~ log(x) + `log(x)`");

    assertThat(formula.columnNames(formula.denseColumns())).containsExactly("log(x)", "log(x)#2");
  }

  private static FeatureKey column(int term, String... parts) {
    return new FeatureKey(term, List.of(parts));
  }
}
