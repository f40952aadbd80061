package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Simulated binomial or Poisson rows, and a judge of fits that uses none of the solver's code. */
final class GlmSample {
  final Family family;
  final double[][] x;
  final double[] y;
  final double[] weights;
  final double[] offsets;
  boolean intercept = true;

  /** Correlated features of unequal scales, of which the first three matter, and a flag. */
  GlmSample(Family family, int rows, int features, long seed) {
    Random random = new Random(seed);
    this.family = family;
    x = new double[rows][features];
    y = new double[rows];
    weights = random.doubles(rows, 0.5, 2).toArray();
    offsets = random.doubles(rows, -0.5, 0.5).toArray();
    for (int i = 0; i < rows; i++) {
      double shared = random.nextGaussian();
      double link = offsets[i] - 0.3;
      for (int j = 0; j < features; j++) {
        double value = j == 3 ? random.nextInt(2) : 0.6 * shared + 0.8 * random.nextGaussian();
        link += j < 3 ? value * (j - 1.3) / 2 : 0;
        x[i][j] = j == 3 ? value : (value + j % 3) * Math.pow(10, j % 4 - 1);
      }
      y[i] = draw(family, mean(link), random);
    }
  }

  static double draw(Family family, double mean, Random random) {
    if (family == Family.BINOMIAL) {
      return random.nextDouble() < mean ? 1 : 0;
    }
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }

  DatasetBuilder builder() {
    return Dataset.builder(x)
        .family(family)
        .target(y)
        .weights(weights)
        .offset(offsets)
        .intercept(intercept);
  }

  RegressionPath fit(Map<String, ?> keys) {
    return Regression.fit(builder().build(), FitOptions.fromMap(keys)).get(0);
  }

  double deviance(double fittedIntercept, double[] coefficients, IntPredicate rows) {
    double sum = 0;
    for (int i = 0; i < y.length; i++) {
      double mean = mean(fittedIntercept, coefficients, i);
      double unit =
          family == Family.BINOMIAL
              ? -Math.log(y[i] == 1 ? mean : 1 - mean)
              : (y[i] == 0 ? 0 : y[i] * Math.log(y[i] / mean)) - y[i] + mean;
      sum += rows.test(i) ? 2 * weights[i] * unit : 0;
    }
    return sum;
  }

  /** The mean product of the residuals with a standardised feature, or for −1 their mean. */
  double gradient(double fittedIntercept, double[] coefficients, int feature, boolean standardize) {
    IntToDoubleFunction residual = i -> y[i] - mean(fittedIntercept, coefficients, i);
    if (feature < 0) {
      return average(residual);
    }
    double centre = intercept ? average(i -> x[i][feature]) : 0;
    return average(i -> residual.applyAsDouble(i) * (x[i][feature] - centre))
        / unit(feature, standardize);
  }

  /** The largest violation of the optimality conditions. */
  double kkt(PathPoint point, FitOptions options) {
    double[] beta = point.coefficientArray();
    double[] factors =
        IntStream.range(0, beta.length)
            .mapToDouble(j -> options.penaltyFactor().getOrDefault("x" + j, 1.0))
            .toArray();
    double meanFactor = Arrays.stream(factors).average().orElse(1);
    double worst = intercept ? Math.abs(gradient(point.intercept(), beta, -1, true)) : 0;
    for (int j = 0; j < beta.length; j++) {
      String name = "x" + j;
      if (options.exclude().contains(name)) {
        assertThat(beta[j]).isZero();
        continue;
      }
      assertThat(beta[j]).isBetween(options.lower(name), options.upper(name));
      double strength = point.lambda() * factors[j] / meanFactor;
      double l1 = strength * options.alpha();
      double gradient =
          gradient(point.intercept(), beta, j, options.standardize())
              - strength * (1 - options.alpha()) * beta[j] * unit(j, options.standardize());
      worst =
          Math.max(worst, beta[j] < options.upper(name) ? gradient - (beta[j] < 0 ? -l1 : l1) : 0);
      worst =
          Math.max(worst, beta[j] > options.lower(name) ? (beta[j] > 0 ? l1 : -l1) - gradient : 0);
    }
    return worst;
  }

  private double unit(int feature, boolean standardize) {
    double mean = average(i -> x[i][feature]);
    double deviation = Math.sqrt(average(i -> Math.pow(x[i][feature] - mean, 2)));
    return standardize && deviation > 1e-12 ? deviation : 1;
  }

  private double average(IntToDoubleFunction value) {
    return IntStream.range(0, y.length).mapToDouble(i -> weights[i] * value.applyAsDouble(i)).sum()
        / Arrays.stream(weights).sum();
  }

  private double mean(double fittedIntercept, double[] coefficients, int row) {
    double link = fittedIntercept + offsets[row];
    for (int j = 0; j < coefficients.length; j++) {
      link += coefficients[j] * x[row][j];
    }
    return mean(link);
  }

  private double mean(double link) {
    return family == Family.BINOMIAL ? (1 + Math.tanh(link / 2)) / 2 : Math.exp(link);
  }
}
