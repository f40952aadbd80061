package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Ties;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Simulated gamma, Tweedie, multinomial or Cox rows, and their loss written out from its
 * definition. Nothing here shares code with the solver.
 */
final class FamilySample {
  static final double POWER = 1.3;

  final Family family;
  final int classes;
  final double[][] x;
  final double[] y;
  final double[] weights;
  final double[] offsets;
  final double[] starts;
  final double[] stops;
  final int[] strata;
  Ties ties = Ties.EFRON;
  boolean intercept = true;

  /**
   * Correlated features of unequal scales, of which three matter, and a flag. Times are often tied.
   */
  FamilySample(Family family, int rows, int features, long seed) {
    Random random = new Random(seed);
    this.family = family;
    classes = family == Family.MULTINOMIAL ? 3 + (int) (seed % 2) : 1;
    x = new double[rows][features];
    y = new double[rows];
    weights = random.doubles(rows, 0.5, 2).toArray();
    offsets = classes > 1 ? new double[rows] : random.doubles(rows, -0.5, 0.5).toArray();
    starts = new double[rows];
    stops = new double[rows];
    strata = random.ints(rows, 0, 3).toArray();
    for (int i = 0; i < rows; i++) {
      double shared = random.nextGaussian();
      double link = offsets[i];
      for (int j = 0; j < features; j++) {
        double value = j == 3 ? random.nextInt(2) : 0.6 * shared + 0.8 * random.nextGaussian();
        link += j < 3 ? value * (j - 1.3) / 2 : 0;
        x[i][j] = j == 3 ? value : (value + j % 3) * Math.pow(10, j % 4 - 1);
      }
      double amount = Math.exp(link) * random.nextExponential();
      starts[i] = random.nextInt(3);
      stops[i] = starts[i] + Math.ceil(4 * random.nextExponential() / Math.exp(link));
      y[i] =
          switch (family) {
            case GAMMA -> 1000 * amount;
            case TWEEDIE -> random.nextInt(3) == 0 ? 0 : amount;
            case COX -> random.nextInt(4) == 0 ? 0 : 1;
            default -> Math.floorMod(Math.round(link + random.nextGaussian()), classes);
          };
    }
  }

  DatasetBuilder builder() {
    DatasetBuilder builder = Dataset.builder(x).weights(weights).intercept(intercept);
    return switch (family) {
      case MULTINOMIAL -> builder.family(family).target(y);
      case COX -> builder.offset(offsets).survival(starts, stops, y).strata(strata);
      case TWEEDIE -> builder.offset(offsets).tweedie(POWER).target(y);
      default -> builder.offset(offsets).family(family).target(y);
    };
  }

  List<RegressionPath> fit(Map<String, ?> keys) {
    return Regression.fit(builder().build(), FitOptions.fromMap(keys).with(Map.of("ties", ties)));
  }

  /** Each class's coefficients and then its intercept, at one point of the paths. */
  static double[][] at(List<RegressionPath> paths, int index) {
    return paths.stream()
        .map(path -> path.points().get(index))
        .map(
            point ->
                DoubleStream.concat(
                        Arrays.stream(point.coefficientArray()), DoubleStream.of(point.intercept()))
                    .toArray())
        .toArray(double[][]::new);
  }

  /**
   * Minus the log-likelihood of some rows, less terms that are free of the model.
   *
   * @param slopes takes its derivative in each row's link of each class
   */
  double loss(double[][] model, IntPredicate rows, double[][] slopes) {
    double sum = 0;
    for (int i : IntStream.range(0, y.length).filter(rows).toArray()) {
      double mean = mean(model[0], i);
      switch (family) {
        case GAMMA -> {
          sum += weights[i] * (y[i] / mean - 1 - Math.log(y[i] / mean));
          slopes[0][i] = weights[i] * (1 - y[i] / mean);
        }
        case TWEEDIE -> {
          double a = 1 - POWER;
          double b = 2 - POWER;
          sum +=
              weights[i]
                  * (Math.pow(y[i], b) / (a * b)
                      - y[i] * Math.pow(mean, a) / a
                      + Math.pow(mean, b) / b);
          slopes[0][i] = weights[i] * (mean - y[i]) * Math.pow(mean, a);
        }
        case MULTINOMIAL -> {
          double total = Arrays.stream(model).mapToDouble(own -> mean(own, i)).sum();
          sum -= weights[i] * Math.log(mean(model[(int) y[i]], i) / total);
          for (int k = 0; k < classes; k++) {
            slopes[k][i] = weights[i] * (mean(model[k], i) / total - (k == y[i] ? 1 : 0));
          }
        }
        default -> sum += y[i] == 1 ? eventTerm(model[0], i, rows, slopes[0]) : 0;
      }
    }
    return sum;
  }

  double loss(double[][] model, IntPredicate rows) {
    return loss(model, rows, new double[classes][y.length]);
  }

  /** The gradient of the summed loss, in the shape of the model. */
  double[][] gradient(double[][] model) {
    double[][] slopes = new double[classes][y.length];
    loss(model, i -> true, slopes);
    int features = x[0].length;
    double[][] gradient = new double[classes][features + 1];
    for (int k = 0; k < classes; k++) {
      for (int i = 0; i < y.length; i++) {
        for (int j = 0; j <= features; j++) {
          gradient[k][j] += slopes[k][i] * (j < features ? x[i][j] : 1);
        }
      }
    }
    return gradient;
  }

  /** The largest violation of the elastic net's optimality conditions. */
  double kkt(double[][] model, double lambda, FitOptions options) {
    int features = x[0].length;
    double total = Arrays.stream(weights).sum();
    double[] factors =
        IntStream.range(0, features)
            .mapToDouble(j -> options.penaltyFactor().getOrDefault("x" + j, 1.0))
            .toArray();
    double meanFactor = Arrays.stream(factors).average().orElseThrow();
    double[][] gradient = gradient(model);
    double worst = 0;
    for (int k = 0; k < classes; k++) {
      worst = Math.max(worst, intercept ? Math.abs(gradient[k][features]) / total : 0);
      for (int j = 0; j < features; j++) {
        int column = j;
        double centre = average(i -> x[i][column]);
        double unit =
            options.standardize() ? Math.sqrt(average(i -> Math.pow(x[i][column] - centre, 2))) : 1;
        double beta = model[k][j];
        double strength = lambda * factors[j] / meanFactor;
        double l1 = strength * options.alpha();
        double centred = gradient[k][j] - (intercept ? centre * gradient[k][features] : 0);
        double pull = -centred / total / unit - strength * (1 - options.alpha()) * beta * unit;
        assertThat(beta).isBetween(options.lower("x" + j), options.upper("x" + j));
        worst = Math.max(worst, beta < options.upper("x" + j) ? pull - (beta < 0 ? -l1 : l1) : 0);
        worst = Math.max(worst, beta > options.lower("x" + j) ? (beta > 0 ? l1 : -l1) - pull : 0);
      }
    }
    return worst;
  }

  double mean(double[] model, int row) {
    double link = model[model.length - 1] + offsets[row];
    for (int j = 0; j < x[row].length; j++) {
      link += model[j] * x[row][j];
    }
    return Math.exp(link);
  }

  /** One event's term. The k-th of d tied events has k / d of each of them out of its risk set. */
  private double eventTerm(double[] model, int event, IntPredicate rows, double[] slopes) {
    IntPredicate atRisk =
        i ->
            rows.test(i)
                && strata[i] == strata[event]
                && starts[i] < stops[event]
                && stops[event] <= stops[i];
    IntPredicate tied = i -> y[i] == 1 && stops[i] == stops[event];
    int[] set = IntStream.range(0, y.length).filter(atRisk).toArray();
    int[] events = IntStream.of(set).filter(tied).toArray();
    double gone =
        ties == Ties.EFRON ? (double) Arrays.binarySearch(events, event) / events.length : 0;
    double meanWeight = IntStream.of(events).mapToDouble(i -> weights[i]).average().orElseThrow();
    double[] risks =
        IntStream.of(set)
            .mapToDouble(i -> weights[i] * mean(model, i) * (tied.test(i) ? 1 - gone : 1))
            .toArray();
    double total = Arrays.stream(risks).sum();
    for (int r = 0; r < set.length; r++) {
      slopes[set[r]] += meanWeight * risks[r] / total;
    }
    slopes[event] -= weights[event];
    return meanWeight * Math.log(total) - weights[event] * Math.log(mean(model, event));
  }

  private double average(IntToDoubleFunction value) {
    return IntStream.range(0, y.length).mapToDouble(i -> weights[i] * value.applyAsDouble(i)).sum()
        / Arrays.stream(weights).sum();
  }
}
