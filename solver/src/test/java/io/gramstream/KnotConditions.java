package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The conditions that define each type of LARS path, recomputed from the rows. */
final class KnotConditions {
  private static final double TOLERANCE = 1e-9;

  private final Rows rows;
  private final LarsType type;
  private final List<double[]> columns;
  private final double[] spreads;
  private final double[] units;
  private final double[] factors;
  private final double targetUnit;
  private final double weight;

  KnotConditions(Rows rows, FitOptions options) {
    this.rows = rows;
    type = options.larsType();
    columns = rows.intercept ? rows.columns.stream().map(rows::centred).toList() : rows.columns;
    spreads = columns.stream().mapToDouble(x -> Math.sqrt(rows.meanProduct(x, x))).toArray();
    units =
        rows.columns.stream().mapToDouble(x -> options.standardize() ? rows.unit(x) : 1).toArray();
    double[] given =
        rows.features().stream()
            .mapToDouble(name -> options.penaltyFactor().getOrDefault(name, 1.0))
            .toArray();
    double sum = Arrays.stream(given).sum();
    factors = Arrays.stream(given).map(factor -> factor * given.length / sum).toArray();
    targetUnit = rows.targetUnit();
    weight = Arrays.stream(rows.weights).sum();
  }

  /** Correlations are linear along a step, so what holds at both its ends holds all along. */
  void assertHold(RegressionPath path) {
    List<String> names = path.features();
    Set<String> active = new HashSet<>();
    PathPoint from = path.points().get(0);
    double[] slopesBefore = slopes(from);
    assertStartsAtTheFirstEntry(from, slopesBefore);
    for (PathPoint to : path.points()) {
      to.left().forEach(active::remove);
      active.addAll(to.entered());
      assertThat(to.df()).isEqualTo(active.size() + (rows.intercept ? 1 : 0));
      assertThat(to.converged()).as("converged at %s", to).isTrue();
      double[] slopes = slopes(to);
      double[] start = from.coefficientArray();
      double[] end = to.coefficientArray();
      for (int j = 0; j < end.length; j++) {
        double gradient = type == LarsType.POSITIVE_LASSO ? slopes[j] : Math.abs(slopes[j]);
        require(gradient <= threshold(j, to) + TOLERANCE, "passes its threshold", j, to);
        if (active.contains(names.get(j))) {
          double sign = signOnStep(j, start[j], end[j], slopesBefore[j]);
          require(
              Math.abs(slopesBefore[j] - sign * threshold(j, from)) <= TOLERANCE
                  && Math.abs(slopes[j] - sign * threshold(j, to)) <= TOLERANCE,
              "is off its threshold",
              j,
              to);
        } else {
          require(end[j] == start[j], "moves while inactive", j, to);
          require(end[j] == 0 || type == LarsType.STAGEWISE, "left before 0", j, to);
        }
        require(end[j] >= 0 || type != LarsType.POSITIVE_LASSO, "is negative", j, to);
        boolean mayCross = type != LarsType.LASSO || factors[j] == 0;
        require(start[j] * end[j] >= 0 || mayCross, "crosses 0", j, to);
      }
      from = to;
      slopesBefore = slopes;
    }
  }

  /** A point's deviance and L1 norm are those of its coefficients. */
  void assertFigures(PathPoint point) {
    double[] residuals = residuals(point);
    assertThat(point.deviance().orElseThrow() / weight)
        .isCloseTo(
            rows.meanProduct(residuals, residuals), within(TOLERANCE * targetUnit * targetUnit));
    double norm = l1Norm(point);
    assertThat(point.l1Norm().orElseThrow()).isCloseTo(norm, within(TOLERANCE * norm));
  }

  double l1Norm(PathPoint point) {
    double[] coefficients = point.coefficientArray();
    double norm = 0;
    for (int j = 0; j < coefficients.length; j++) {
      norm += Math.abs(coefficients[j]) * spreads[j] * Math.sqrt(weight);
    }
    return norm;
  }

  double[] residuals(PathPoint point) {
    double[] coefficients = point.coefficientArray();
    double[] residuals = Arrays.stream(rows.y).map(y -> y - point.intercept()).toArray();
    for (int j = 0; j < coefficients.length; j++) {
      double[] column = rows.columns.get(j);
      for (int i = 0; i < residuals.length; i++) {
        residuals[i] -= coefficients[j] * column[i];
      }
    }
    return residuals;
  }

  /** The sign that the type asks of an active correlation: this is where the types differ. */
  private double signOnStep(int j, double start, double end, double slope) {
    double lead =
        switch (type) {
          case LAR -> 0;
          case LASSO, POSITIVE_LASSO -> start + end;
          case STAGEWISE -> end - start;
        };
    return Math.signum(Math.abs(lead) * spreads[j] > TOLERANCE * targetUnit ? lead : slope);
  }

  private void assertStartsAtTheFirstEntry(PathPoint first, double[] slopes) {
    double[] coefficients = first.coefficientArray();
    boolean reached = first.lambda() == 0;
    for (int j = 0; j < slopes.length; j++) {
      if (factors[j] > 0) {
        require(coefficients[j] == 0, "starts in the model", j, first);
        reached |= Math.abs(Math.abs(slopes[j]) / threshold(j, first) - 1) < 1e-6;
      }
    }
    assertThat(reached).as("a feature is about to enter at %s", first).isTrue();
  }

  private double threshold(int j, PathPoint point) {
    return point.lambda() * factors[j] / targetUnit;
  }

  private double[] slopes(PathPoint point) {
    double[] residuals = residuals(point);
    double[] slopes = new double[columns.size()];
    for (int j = 0; j < slopes.length; j++) {
      double[] column = columns.get(j);
      for (int i = 0; i < residuals.length; i++) {
        slopes[j] += rows.weights[i] * column[i] * residuals[i];
      }
      slopes[j] /= weight * units[j] * targetUnit;
    }
    return slopes;
  }

  private void require(boolean holds, String otherwise, int feature, PathPoint point) {
    if (!holds) {
      throw new AssertionError(type + ": x" + feature + " " + otherwise + " at " + point);
    }
  }
}
