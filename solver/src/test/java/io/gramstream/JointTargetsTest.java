package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Updates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class JointTargetsTest {
  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void meetsTheGroupConditionsFromAnyStart(HardDesign shape, int seed) {
    Random random = new Random(seed * 7919L);
    List<Rows> targets = targets(shape, 2 + random.nextInt(3), random);
    Map<String, Double> factors = new HashMap<>();
    for (int k = random.nextInt(4); k > 0; k--) {
      factors.put("x" + random.nextInt(8), 0.75 * random.nextInt(4));
    }
    FitOptions options =
        joint()
            .alpha(new double[] {1, 1, 1, 0.5, 0}[random.nextInt(5)])
            .standardize(random.nextBoolean())
            .penaltyFactor(factors)
            .updates(seed % 3 == 0 ? Updates.NAIVE : Updates.AUTO)
            .nlambda(2 + random.nextInt(10))
            .build();
    List<RegressionPath> cold = Regression.fit(dataset(targets, Integer.MAX_VALUE), options);
    List<RegressionPath> earlier =
        Regression.fit(dataset(targets, targets.get(0).y.length - 2), options);
    List<RegressionPath> warm =
        Regression.fit(dataset(targets, Integer.MAX_VALUE), options, earlier);
    assertOptimal(targets, options, cold);
    assertOptimal(targets, options, warm);
    // Exact ties can leave several solutions; the conditions then show them equally good.
    for (int t = 0; t < targets.size() && shape != HardDesign.TIED; t++) {
      new KktAssertions(targets.get(t), options).assertSameCoefficients(warm.get(t), cold.get(t));
    }
  }

  @Test
  void theGridStartsWhereTheFirstGroupEnters() {
    Dataset data = correlated(3);
    FitOptions.Builder options = joint().penaltyFactor(Map.of("x1", 0));
    PathPoint first = Regression.fit(data, options.build()).get(0).points().get(0);
    assertThat(first.coefficients()).containsOnlyKeys("x1");
    RegressionPath below =
        Regression.fit(data, options.lambda(first.lambda() * (1 - 1e-6)).build()).get(0);
    assertThat(below.selectedPoint().coefficients()).hasSize(2);
  }

  @Test
  void lambdaMinEndsTheGrid() {
    RegressionPath path =
        Regression.fit(correlated(2), joint().nlambda(5).lambdaMin(0.01).build()).get(1);
    assertThat(path.points()).hasSize(5).last().extracting(PathPoint::lambda).isEqualTo(0.01);
  }

  @Test
  void lambdaMinMayPassWhereOneTargetAloneWouldStart() {
    Dataset data = correlated(3);
    double first = Regression.fit(data, joint().alpha(0.5).build()).get(0).points().get(0).lambda();
    assertThat(Regression.fit(data, joint().alpha(0.5).lambdaMin(0.99 * first).build()))
        .allSatisfy(path -> assertThat(path.warnings()).isEmpty());
  }

  @Test
  void aFarLambdaOnWideDataIsReachedInStages() {
    List<Rows> targets = targets(HardDesign.WIDE, 3, new Random(2));
    Dataset data = dataset(targets, Integer.MAX_VALUE);
    FitOptions options = joint().lambda(1e-5, 0, 0.1).build();
    assertOptimal(targets, options, Regression.fit(data, options));
  }

  @Test
  void oneTargetGivesTheLasso() {
    Rows rows = HardDesign.CORRELATED.rows(new Random(5));
    FitOptions lasso = FitOptions.defaults();
    new KktAssertions(rows, lasso)
        .assertSameCoefficients(rows.fit(joint().build()), rows.fit(lasso));
  }

  @Test
  void allTargetsSelectThePointWithTheLeastSumOfBic() {
    List<RegressionPath> paths = Regression.fit(correlated(3), joint().nlambda(40).build());
    Comparator<Integer> bySum =
        Comparator.comparingDouble(
            k -> paths.stream().mapToDouble(p -> p.points().get(k).bic().orElseThrow()).sum());
    int best = Collections.min(IntStream.range(0, 40).boxed().toList(), bySum);
    assertThat(paths).extracting(RegressionPath::selected).containsOnly(best);
  }

  @Test
  void maxNonzeroEndsEveryPathTogether() {
    List<PathPoint> whole = Regression.fit(correlated(2), joint().build()).get(0).points();
    long within = whole.stream().takeWhile(point -> point.coefficients().size() <= 4).count();
    assertThat(Regression.fit(correlated(2), joint().maxNonzero(4).build()))
        .allSatisfy(
            path -> {
              assertThat(path.points()).hasSize((int) within);
              assertThat(path.warnings()).anyMatch(warning -> warning.contains("max_nonzero"));
            });
  }

  @Test
  void aConstantTargetChangesNothingForTheOthers() {
    Rows rows = HardDesign.CORRELATED.rows(new Random(5));
    Rows flat = new Rows(new double[rows.y.length], rows.weights, rows.columns, rows.intercept);
    FitOptions options = joint().nlambda(20).build();
    List<RegressionPath> paths = Regression.fit(dataset(List.of(flat, rows), 120), options);
    RegressionPath alone = rows.fit(options);
    new KktAssertions(rows, options).assertSameCoefficients(paths.get(1), alone);
    assertThat(paths).extracting(RegressionPath::selected).containsOnly(alone.selected());
    assertThat(paths.get(0).points()).allMatch(point -> point.coefficients().isEmpty());
  }

  @Test
  void boundsAreRefused() {
    assertThatThrownBy(() -> Regression.fit(correlated(2), joint().upper(1).build()))
        .hasMessageContaining("'upper' does not apply to multi_target 'joint'");
  }

  private static FitOptions.Builder joint() {
    return FitOptions.builder().multiTarget(MultiTarget.JOINT);
  }

  private static Dataset correlated(int count) {
    return dataset(targets(HardDesign.CORRELATED, count, new Random(5)), Integer.MAX_VALUE);
  }

  private static List<Rows> targets(HardDesign shape, int count, Random random) {
    Rows first = shape.rows(random);
    List<Rows> targets = new ArrayList<>(List.of(first));
    while (targets.size() < count) {
      double[] y = HardDesign.noisySum(first.columns, random);
      targets.add(new Rows(y, first.weights, first.columns, first.intercept));
    }
    return targets;
  }

  private static Dataset dataset(List<Rows> targets, int mostRows) {
    Rows first = targets.get(0);
    List<double[]> columns = new ArrayList<>(targets.stream().map(rows -> rows.y).toList());
    columns.addAll(first.columns);
    Moments moments = new Moments(columns.size());
    moments.keepRows();
    IntStream.range(0, Math.min(mostRows, first.y.length))
        .forEach(
            i ->
                moments.accept(
                    columns.stream().mapToDouble(column -> column[i]).toArray(), first.weights[i]));
    List<String> names = IntStream.range(0, targets.size()).mapToObj(t -> "y" + t).toList();
    return Dataset.of(first.features(), names, first.intercept, moments);
  }

  /** A group's slopes are l1 times its direction, or no longer than l1 where it is 0. */
  private static void assertOptimal(
      List<Rows> targets, FitOptions options, List<RegressionPath> paths) {
    Rows rows = targets.get(0);
    int count = targets.size();
    double[] factors =
        rows.features().stream()
            .mapToDouble(name -> options.penaltyFactor().getOrDefault(name, 1.0))
            .toArray();
    double meanFactor = Arrays.stream(factors).average().orElseThrow();
    List<KktAssertions> judges =
        targets.stream().map(each -> new KktAssertions(each, options)).toList();
    double[] targetUnits = targets.stream().mapToDouble(Rows::targetUnit).toArray();
    double[] units = rows.columns.stream().mapToDouble(rows::unit).toArray();
    List<double[]> columns =
        rows.intercept ? rows.columns.stream().map(rows::centred).toList() : rows.columns;
    for (int k = 0; k < paths.get(0).points().size(); k++) {
      int at = k;
      List<PathPoint> points = paths.stream().map(path -> path.points().get(at)).toList();
      assertThat(points).as("%s", options).allMatch(PathPoint::converged);
      double[][] residuals = new double[count][];
      Arrays.setAll(residuals, t -> judges.get(t).residuals(points.get(t)));
      for (int j = 0; j < factors.length; j++) {
        double unit = options.standardize() ? units[j] : 1;
        double weight = points.get(0).lambda() * factors[j] / meanFactor;
        double l1 = weight * options.alpha();
        double[] b = new double[count];
        double[] slopes = new double[count];
        for (int t = 0; t < count; t++) {
          b[t] = unit * points.get(t).coefficientArray()[j];
          slopes[t] = rows.meanProduct(columns.get(j), residuals[t]) / unit - (weight - l1) * b[t];
        }
        for (int t = 0; t < count; t++) {
          double wanted =
              length(b) > 0
                  ? l1 * b[t] / length(b)
                  : slopes[t] * (length(slopes) > l1 ? l1 / length(slopes) : 1);
          assertThat((slopes[t] - wanted) / targetUnits[t])
              .as("x%d of y%d at point %d with %s", j, t, k, options)
              .isCloseTo(0, within(1e-9));
        }
      }
    }
  }

  private static double length(double[] vector) {
    return Arrays.stream(vector).reduce(0, Math::hypot);
  }
}
