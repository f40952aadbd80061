package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FeatureSelectionTest {
  private static final List<String> CUT = List.of("factor(cut)", "cut");

  private final TwoTargetData sample = new TwoTargetData(80, 5, 5);
  private final Dataset data =
      sample
          .all()
          .features("pow(x,2)", "cut=Good", "cut=Very Good", "a b", "ab")
          .folds(4)
          .build()
          .withTerms(List.of(List.of(), CUT, CUT, List.of(), List.of()));

  @ParameterizedTest
  @ValueSource(strings = {"cd", "lars", "ols"})
  void excludingAFeatureChangesEveryFigureAsDroppingItsColumnDoes(String method)
      throws ReflectiveOperationException {
    FitOptions options =
        FitOptions.fromMap(
            method.equals("ols")
                ? Map.of("method", method)
                : Map.of("method", method, "relax", true));
    RegressionPath excluded =
        Regression.fit(data, options.with(Map.of("exclude", List.of("cut")))).get(0);
    Arrays.setAll(sample.x, i -> TwoTargetData.pick(sample.x[i], new int[] {0, 3, 4}));
    Dataset narrow = sample.all().features("pow(x,2)", "a b", "ab").folds(4).build();
    RegressionPath dropped = Regression.fit(narrow, options).get(0);

    assertThat(excluded.features()).isEqualTo(data.features());
    assertThat(excluded.selected()).isEqualTo(dropped.selected());
    assertThat(excluded.points()).hasSameSizeAs(dropped.points());
    // By reflection, so that a figure added to a point later cannot be lost unnoticed.
    Set<String> apart = Set.of("coefficientArray", "kkt", "iterations", "toString");
    for (Method figure : PathPoint.class.getMethods()) {
      if (figure.getDeclaringClass() == PathPoint.class
          && figure.getParameterCount() == 0
          && !apart.contains(figure.getName())) {
        assertThat(rounded(figure.invoke(excluded.selectedPoint())))
            .as(figure.getName())
            .isEqualTo(rounded(figure.invoke(dropped.selectedPoint())));
      }
    }
  }

  @Test
  void matchesTermsAndNamesWithOrWithoutSpaces() {
    assertThat(used(FitOptions.builder().include("pow(x, 2)", "factor( cut )")))
        .containsExactly("pow(x,2)", "cut=Good", "cut=Very Good");
    assertThat(used(FitOptions.builder().exclude("cut = Very Good", "ab")))
        .containsExactly("pow(x,2)", "cut=Good", "a b");
    assertThat(used(FitOptions.builder().exclude("pow(x,2)", "cut", "a b", "ab"))).isEmpty();
  }

  @Test
  void letsAFeaturesOwnEntryWinOverItsTerms() {
    FitOptions options =
        FitOptions.builder().lambda(0).upper(Map.of("cut", -3, "cut=Good", -2)).build();
    assertThat(Regression.fit(data, options).get(0).selectedPoint().coefficients())
        .containsEntry("cut=Good", -2.0)
        .containsEntry("cut=Very Good", -3.0);
  }

  @Test
  void warnsOfUnknownNamesAndFitsAllTheSame() {
    FitOptions options =
        FitOptions.builder().exclude("cut=Goood").penaltyFactor(Map.of("cutt", 0)).build();
    List<String> expected =
        List.of(
            "'penalty_factor' names 'cutt', which is no feature or term of the model;"
                + " the nearest is 'cut'",
            "'exclude' names 'cut=Goood', which is no feature or term of the model;"
                + " the nearest is 'cut=Good'");
    assertThat(Regression.unknownNames(data, options)).isEqualTo(expected);
    RegressionPath path = Regression.fit(data, options).get(0);
    assertThat(path.warnings()).isEqualTo(expected);
    assertThat(path.toString()).isEqualTo(Regression.fit(data).get(0).toString());
  }

  private Set<String> used(FitOptions.Builder options) {
    return Regression.fit(data, options.lambda(0).build())
        .get(0)
        .selectedPoint()
        .coefficients()
        .keySet();
  }

  private static String rounded(Object figure) {
    return figure.toString().replaceAll("(\\.\\d{6})\\d+", "$1");
  }
}
