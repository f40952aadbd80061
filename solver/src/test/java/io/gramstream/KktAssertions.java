package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;

/** Judges fits from the rows alone, with nothing that the solver computed but its coefficients. */
final class KktAssertions {
  private final Rows rows;
  private final FitOptions options;
  private final double[] units;
  private final double[] factors;
  private final List<double[]> columns;

  KktAssertions(Rows rows, FitOptions options) {
    this.rows = rows;
    this.options = options;
    units = rows.columns.stream().mapToDouble(rows::unit).toArray();
    double[] given =
        rows.features().stream()
            .mapToDouble(name -> options.penaltyFactor().getOrDefault(name, 1.0))
            .toArray();
    double sum = Arrays.stream(given).sum();
    factors = Arrays.stream(given).map(f -> f == 0 ? 0 : f * given.length / sum).toArray();
    columns = rows.intercept ? rows.columns.stream().map(rows::centred).toList() : rows.columns;
  }

  /** Every point meets its conditions, says so, and reports its true deviance. */
  void assertOptimal(RegressionPath path) {
    double weight = Arrays.stream(rows.weights).sum();
    double nullDeviance = weight * rows.targetUnit() * rows.targetUnit();
    for (PathPoint point : path.points()) {
      double[] residuals = residuals(point);
      assertThat(kkt(point)).as("kkt at %s", point).isLessThanOrEqualTo(1e-9);
      assertThat(point.converged()).as("converged at %s", point).isTrue();
      assertThat(rows.intercept ? rows.mean(residuals) / rows.targetUnit() : point.intercept())
          .isCloseTo(0, within(1e-9));
      assertThat(point.deviance().orElseThrow())
          .isCloseTo(weight * rows.meanProduct(residuals, residuals), within(1e-9 * nullDeviance));
    }
  }

  void assertSameCoefficients(RegressionPath actual, RegressionPath expected) {
    assertThat(actual.points()).hasSameSizeAs(expected.points());
    for (int k = 0; k < actual.points().size(); k++) {
      double[] got = actual.points().get(k).coefficientArray();
      double[] wanted = expected.points().get(k).coefficientArray();
      for (int j = 0; j < got.length; j++) {
        assertThat((got[j] - wanted[j]) * units[j] / rows.targetUnit())
            .as("x%d at point %d", j, k)
            .isCloseTo(0, within(1e-7));
      }
    }
  }

  double kkt(PathPoint point) {
    double[] residuals = residuals(point);
    double[] coefficients = point.coefficientArray();
    double l1 = point.lambda() * options.alpha();
    double l2 = (point.lambda() - l1) / (options.scaleResponse() ? rows.targetUnit() : 1);
    double worst = 0;
    for (int j = 0; j < coefficients.length; j++) {
      double unit = options.standardize() ? units[j] : 1;
      double b = unit * coefficients[j];
      double slope = rows.meanProduct(columns.get(j), residuals) / unit - factors[j] * l2 * b;
      double threshold = factors[j] * l1;
      double sign = Math.signum(b != 0 && options.larsType() == LarsType.LAR ? slope : b);
      double lower = options.larsType() == LarsType.POSITIVE_LASSO ? 0 : options.lower("x" + j);
      double upper = options.upper("x" + j);
      if (Arrays.stream(columns.get(j)).allMatch(value -> value == 0)) {
        assertThat(coefficients[j]).as("the empty x%d", j).isZero();
        continue;
      }
      if (coefficients[j] < lower || coefficients[j] > upper) {
        return Double.POSITIVE_INFINITY;
      }
      if (coefficients[j] < upper) {
        worst = Math.max(worst, slope - (b == 0 ? 1 : sign) * threshold);
      }
      if (coefficients[j] > lower) {
        worst = Math.max(worst, (b == 0 ? -1 : sign) * threshold - slope);
      }
    }
    return worst / rows.targetUnit();
  }

  double[] residuals(PathPoint point) {
    double[] coefficients = point.coefficientArray();
    double[] residuals = new double[rows.y.length];
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = rows.y[i] - point.intercept();
      for (int j = 0; j < coefficients.length; j++) {
        residuals[i] -= coefficients[j] * rows.columns.get(j)[i];
      }
    }
    return residuals;
  }
}
