package io.gramstream;

import static io.gramstream.GaussianPenaltiesTest.terms;
import static io.gramstream.GaussianPenaltiesTest.withTerms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.PathPoint;
import io.gramstream.path.PenaltyType;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Ties;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The group lasso, MCP and SCAD for the other families, and grouped multinomial fits. */
class GlmPenaltiesTest {
  private static final int ROWS = 150;
  private static final int FEATURES = 9;
  private static final int CLASSES = 3;

  /** Every family and penalty with each of some seeds; {@code -Dseeds=N} searches further. */
  static List<Arguments> cases() {
    List<Arguments> cases = new ArrayList<>();
    for (int seed = 0; seed < Integer.getInteger("seeds", 2); seed++) {
      for (PenaltyType penalty : PenaltyType.values()) {
        cases.add(Arguments.of(Family.MULTINOMIAL, penalty, MultiTarget.JOINT, seed));
        for (Family family : Family.values()) {
          if (family != Family.GAUSSIAN && penalty != PenaltyType.ELASTIC_NET) {
            cases.add(Arguments.of(family, penalty, MultiTarget.SEPARATE, seed));
          }
        }
      }
    }
    return cases;
  }

  @ParameterizedTest
  @MethodSource("cases")
  void everyPointIsStationary(Family family, PenaltyType penalty, MultiTarget classes, int seed) {
    Random random =
        new Random(seed * 7919L + 31L * family.name().length() + penalty.name().length());
    Sample sample = new Sample(family, random);
    FitOptions.Builder options =
        FitOptions.builder().penalty(penalty).multiTarget(classes).nlambda(8).lambdaMinRatio(0.01);
    if (family == Family.COX) {
      options.ties(Ties.BRESLOW);
    }
    if (seed > 0) {
      options.alpha(random.nextBoolean() ? 1 : 0.7).standardize(random.nextBoolean());
      options.penaltyFactor(Map.of("x1", 0, "x2", 2)).exclude("x8");
      sample.intercept = random.nextInt(4) > 0;
      if (random.nextBoolean()) {
        options.lower(Map.of("x0", -0.1, "x6", 0)).upper(Map.of("x2", 0.05));
      }
    }

    List<RegressionPath> paths =
        Regression.fit(
            withTerms(sample.where(i -> true).build(), terms(FEATURES)), options.build());

    for (int k = 0; k < 8; k++) {
      int at = k;
      List<PathPoint> points = paths.stream().map(path -> path.points().get(at)).toList();
      assertThat(points.get(0).converged())
          .as("point %d, %s: %s", k, options.build(), paths.get(0).warnings())
          .isTrue();
      assertThat(sample.violation(points, options.build()))
          .as("point %d, %s", k, options.build())
          .isLessThan(1e-8);
    }
    assertThat(paths)
        .allMatch(path -> Set.of("x1").containsAll(path.points().get(0).coefficients().keySet()));
    assertThat(paths.get(0).points().get(1).df()).isGreaterThan(paths.get(0).points().get(0).df());
  }

  @ParameterizedTest
  @CsvSource({"BINOMIAL, mcp", "POISSON, group_lasso", "GAMMA, scad", "MULTINOMIAL, mcp"})
  void crossValidationEqualsRefitsOfEachComplement(Family family, String penalty) {
    Sample sample = new Sample(family, new Random(3));
    int[] folds = IntStream.range(0, ROWS).map(i -> 1 + i % 3).toArray();
    FitOptions options = FitOptions.fromMap(Map.of("penalty", penalty, "select", "last"));
    PathPoint point =
        Regression.fit(
                withTerms(sample.where(i -> true).folds(folds).build(), terms(FEATURES)),
                options.with(Map.of("nlambda", 5, "lambda_min_ratio", 0.2)))
            .get(0)
            .selectedPoint();

    double deviance = 0;
    for (int fold = 1; fold <= 3; fold++) {
      int own = fold;
      Dataset complement = withTerms(sample.where(i -> folds[i] != own).build(), terms(FEATURES));
      List<PathPoint> refit =
          Regression.fit(complement, options.with(Map.of("lambda", point.lambda()))).stream()
              .map(RegressionPath::selectedPoint)
              .toList();
      deviance += sample.deviance(refit, i -> folds[i] == own);
    }

    assertThat(point.cvError().orElseThrow())
        .isCloseTo(deviance / Arrays.stream(sample.weights).sum(), within(1e-7));
  }

  @Test
  void separationUnderMcpIsWarnedOf() {
    Sample sample = new Sample(Family.BINOMIAL, new Random(4));
    Arrays.setAll(sample.y, i -> sample.x[i][0] > 0 ? 1 : 0);
    FitOptions options = FitOptions.builder().penalty(PenaltyType.MCP).nlambda(5).build();

    RegressionPath path = Regression.fit(sample.where(i -> true).build(), options).get(0);

    assertThat(path.warnings()).anyMatch(warning -> warning.contains("separate the two classes"));
  }

  @Test
  void aCoxModelWithNoMaximumEndsWithWarnings() {
    Sample sample = new Sample(Family.COX, new Random(5));
    Arrays.setAll(sample.times, i -> Math.exp(sample.x[i][0] - sample.x[i][1]));
    FitOptions options =
        FitOptions.builder().penalty(PenaltyType.MCP).nlambda(3).lambdaMinRatio(0.3).build();

    RegressionPath path = Regression.fit(sample.where(i -> i < 25).build(), options).get(0);

    assertThat(path.warnings()).anyMatch(warning -> warning.contains("without bound"));
  }

  /** Weighted rows with correlated features and a whole factor, and each family's likelihood. */
  private static final class Sample {
    final Family family;
    final double[][] x = new double[ROWS][FEATURES];
    final double[] y = new double[ROWS];
    final double[] times = new double[ROWS];
    final double[] weights;
    boolean intercept = true;

    Sample(Family family, Random random) {
      this.family = family;
      weights = random.doubles(ROWS, 0.5, 2).toArray();
      for (int i = 0; i < ROWS; i++) {
        double[] row = x[i];
        double shared = random.nextGaussian();
        Arrays.setAll(row, j -> (0.9 * shared + 0.4 * random.nextGaussian() + j % 2) * (1 + j % 3));
        int level = random.nextInt(3);
        IntStream.range(0, 3).forEach(k -> row[3 + k] = k == level ? 1 : 0);
        double link = 0.9 * row[0] - 0.2 * row[2] + 0.6 * row[3] - 0.3;
        double noisy = Math.exp(link) * random.nextExponential();
        times[i] = Math.ceil(10 * random.nextExponential() / Math.exp(link));
        y[i] =
            switch (family) {
              case BINOMIAL -> GlmSample.draw(family, 1 / (1 + Math.exp(-link)), random);
              case POISSON -> GlmSample.draw(family, Math.exp(link), random);
              case GAMMA -> noisy;
              case TWEEDIE -> noisy < 0.2 ? 0 : noisy;
              case COX -> random.nextInt(4) > 0 ? 1 : 0;
              default ->
                  random.nextInt(3) == 0 ? random.nextInt(3) : noisy < 0.4 ? 0 : noisy < 1 ? 1 : 2;
            };
      }
    }

    DatasetBuilder where(IntPredicate kept) {
      int[] rows = IntStream.range(0, ROWS).filter(kept).toArray();
      DatasetBuilder builder =
          Dataset.builder(IntStream.of(rows).mapToObj(i -> x[i]).toArray(double[][]::new))
              .weights(TwoTargetData.pick(weights, rows))
              .intercept(intercept);
      return family == Family.COX
          ? builder.survival(TwoTargetData.pick(times, rows), TwoTargetData.pick(y, rows))
          : builder.family(family).target(TwoTargetData.pick(y, rows));
    }

    /** The largest violation by a point of each class, the intercepts' included. */
    double violation(List<PathPoint> points, FitOptions options) {
      double[][] means = means(points);
      double[][] scores = new double[points.size()][FEATURES];
      double worst = 0;
      for (int k = 0; k < points.size(); k++) {
        double[] residuals = residuals(k, means[k]);
        Arrays.setAll(scores[k], j -> average(i -> residuals[i] * x[i][j]));
        worst = Math.max(worst, intercept ? Math.abs(average(i -> residuals[i])) : 0);
      }
      PenaltyConditions conditions =
          new PenaltyConditions(options, terms(FEATURES), this::deviation, j -> true);
      double[][] beta = points.stream().map(PathPoint::coefficientArray).toArray(double[][]::new);
      return Math.max(worst, conditions.violation(points.get(0).lambda(), beta, scores));
    }

    double deviance(List<PathPoint> points, IntPredicate rows) {
      double[][] means = means(points);
      IntToDoubleFunction half =
          switch (family) {
            case BINOMIAL -> i -> -Math.log(y[i] == 1 ? means[0][i] : 1 - means[0][i]);
            case POISSON ->
                i -> (y[i] == 0 ? 0 : y[i] * Math.log(y[i] / means[0][i])) - y[i] + means[0][i];
            case GAMMA -> i -> y[i] / means[0][i] - 1 - Math.log(y[i] / means[0][i]);
            default -> i -> -Math.log(means[(int) y[i]][i]);
          };
      return IntStream.range(0, ROWS)
          .filter(rows)
          .mapToDouble(i -> 2 * weights[i] * half.applyAsDouble(i))
          .sum();
    }

    /** By class, then row; for Cox, the relative hazards. */
    private double[][] means(List<PathPoint> points) {
      double[][] means =
          points.stream()
              .map(point -> Arrays.stream(Regression.predict(point, x)).map(Math::exp).toArray())
              .toArray(double[][]::new);
      for (int i = 0; i < ROWS; i++) {
        int row = i;
        double sum = Stream.of(means).mapToDouble(own -> own[row]).sum();
        for (double[] own : means) {
          own[i] /= family == Family.BINOMIAL ? 1 + sum : means.length == CLASSES ? sum : 1;
        }
      }
      return means;
    }

    /** Minus the derivative of the loss in each row's link, over its weight. */
    private double[] residuals(int klass, double[] means) {
      IntToDoubleFunction residual =
          switch (family) {
            case GAMMA -> i -> y[i] / means[i] - 1;
            case TWEEDIE -> i -> (y[i] - means[i]) / Math.sqrt(means[i]);
            case MULTINOMIAL -> i -> (y[i] == klass ? 1 : 0) - means[i];
            case COX -> {
              double[] atRisk = new double[ROWS];
              Arrays.setAll(atRisk, e -> average(i -> times[i] >= times[e] ? means[i] : 0));
              yield i ->
                  y[i] - means[i] * average(e -> times[e] <= times[i] ? y[e] / atRisk[e] : 0);
            }
            default -> i -> y[i] - means[i];
          };
      return IntStream.range(0, ROWS).mapToDouble(residual).toArray();
    }

    private double deviation(int feature) {
      double mean = average(i -> x[i][feature]);
      return Math.sqrt(average(i -> Math.pow(x[i][feature] - mean, 2)));
    }

    private double average(IntToDoubleFunction value) {
      double sum = 0;
      double weight = 0;
      for (int i = 0; i < ROWS; i++) {
        sum += weights[i] * value.applyAsDouble(i);
        weight += weights[i];
      }
      return sum / weight;
    }
  }
}
