package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.PathPoint;
import io.gramstream.path.PenaltyType;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The group lasso, MCP and SCAD for least squares, and standardised joint targets. */
class GaussianPenaltiesTest {
  private static final List<String> PENALTIES = List.of("group_lasso", "mcp", "scad");

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void everyPointIsStationary(HardDesign shape, int seed) {
    Random random = new Random(seed * 104_729L);
    Rows rows = shape.rows(random);
    List<String> terms =
        rows.features().stream()
            .map(name -> "t" + random.nextInt(2 + rows.columns.size() / 2))
            .toList();
    Map<String, Object> keys = new HashMap<>();
    keys.put("penalty", PENALTIES.get(seed % 3));
    keys.put("alpha", random.nextInt(4) == 0 ? 0.6 : 1);
    keys.put("standardize", random.nextInt(3) > 0);
    keys.put("updates", random.nextInt(4) == 0 ? "naive" : "covariance");
    keys.put("nlambda", 2 + random.nextInt(10));
    if (random.nextBoolean()) {
      keys.put("penalty_factor", Map.of("x1", 0, "x2", 2.5, "x5", 0.3));
      keys.put("exclude", "x4");
    }
    if (random.nextInt(3) == 0) {
      keys.put("lower", random.nextBoolean() ? 0 : Map.of("x0", -0.1, "x1", 0, "x3", 0));
      keys.put("upper", Map.of("x2", 0.2, "x3", 0.1, "x6", 0));
    }
    FitOptions options = FitOptions.fromMap(keys);

    RegressionPath path = Regression.fit(withTerms(rows.kept(false), terms), options).get(0);

    assertStationary(List.of(rows), terms, options, List.of(path));
  }

  @ParameterizedTest
  @CsvSource({"group_lasso, false", "mcp, true", "scad, false", "elastic_net, true"})
  void jointTargetsAreStationary(String penalty, boolean standardised) {
    TwoTargetData data = new TwoTargetData(150, 9, 3);
    List<String> terms = terms(9);
    FitOptions options =
        FitOptions.fromMap(
            Map.of(
                "penalty",
                penalty,
                "multi_target",
                "joint",
                "standardize_response",
                standardised,
                "nlambda",
                12));

    List<RegressionPath> paths = Regression.fit(withTerms(data.all().build(), terms), options);

    List<double[]> columns =
        IntStream.range(0, 9)
            .mapToObj(j -> Stream.of(data.x).mapToDouble(row -> row[j]).toArray())
            .toList();
    assertStationary(
        Stream.of(data.y).map(y -> new Rows(y, data.weights, columns, true)).toList(),
        terms,
        options,
        paths);
    assertThat(paths.get(1).points().get(0).coefficients()).isEmpty();
  }

  @Test
  void standardisedTargetsFitAndSelectAlikeInAnyUnits() {
    TwoTargetData data = new TwoTargetData(150, 9, 4);
    FitOptions options =
        FitOptions.builder()
            .multiTarget(MultiTarget.JOINT)
            .standardizeResponse(true)
            .nlambda(30)
            .build();
    RegressionPath before = Regression.fit(data.all().folds(5).build(), options).get(0);

    Arrays.setAll(data.y[1], i -> 1e4 * data.y[1][i]);
    RegressionPath after = Regression.fit(data.all().folds(5).build(), options).get(0);

    assertThat(after.selected()).isEqualTo(before.selected());
    assertSame(after.selectedPoint(), before.selectedPoint());
  }

  /** With orthonormal features each coefficient is the papers' threshold of its least squares. */
  @ParameterizedTest
  @CsvSource({
    "mcp, 3, 0.75, 2.25, 5",
    "mcp, 1.25, 1.5, 2.5, 5",
    "scad, 3.7, 0.5, 1.794117647058824, 5"
  })
  void orthonormalFeaturesGiveTheThresholdingRule(
      String penalty, double gamma, double small, double middle, double large) {
    double[][] x = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
    double[] y =
        Stream.of(x).mapToDouble(row -> 1.5 * row[0] - 2.5 * row[1] + 5 * row[2]).toArray();
    FitOptions options =
        FitOptions.fromMap(Map.of("penalty", penalty, "concavity", gamma, "lambda", 1));

    PathPoint point =
        Regression.fit(Dataset.builder(x).target(y).build(), options).get(0).selectedPoint();

    assertThat(point.coefficientArray())
        .containsExactly(new double[] {small, -middle, large}, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({
    "CORRELATED, mcp",
    "WIDE, scad",
    "FACTORS, mcp",
    "FACTORS, group_lasso",
    "RANK_DEFICIENT, scad"
  })
  void aPointDependsOnItsLambdaAndTheRowsAlone(HardDesign shape, String penalty) {
    Rows rows = shape.rows(new Random(11));
    List<String> terms = terms(rows.columns.size());
    FitOptions options = FitOptions.fromMap(Map.of("penalty", penalty));
    List<RegressionPath> earlier =
        Regression.fit(withTerms(rows.head(10, terms.size()).dataset(), terms), options);

    for (int count : new int[] {100, 23}) {
      List<PathPoint> whole =
          Regression.fit(withTerms(rows.dataset(), terms), options.with(Map.of("nlambda", count)))
              .get(0)
              .points();
      List<PathPoint> some =
          List.of(whole.get(count * 2 / 3), whole.get(count / 4), whole.get(count - 1));
      FitOptions few =
          options.with(Map.of("lambda", some.stream().map(PathPoint::lambda).toList()));
      List<PathPoint> again =
          Regression.fit(withTerms(rows.partitioned(1), terms), few, earlier).get(0).points();

      for (int k = 0; k < some.size(); k++) {
        assertSame(again.get(k), some.get(k));
      }
    }
  }

  /** Either feature alone is a local minimum, and descent from 0 would meet the proxy first. */
  @ParameterizedTest
  @EnumSource(names = {"GAUSSIAN", "POISSON"})
  void oneLambdaKeepsTheFeatureThatThePathMeetsFirst(Family family) {
    Random random = new Random(12);
    double[] cause = random.doubles(200, 0, 3).toArray();
    double[][] x =
        Arrays.stream(cause)
            .mapToObj(c -> new double[] {c + 0.2 * random.nextGaussian(), c})
            .toArray(double[][]::new);
    double[] y = Arrays.stream(cause).map(family::mean).toArray();
    FitOptions options =
        FitOptions.builder()
            .penalty(PenaltyType.MCP)
            .concavity(1.5)
            .lambda(family == Family.GAUSSIAN ? 0.1 : 0.3)
            .build();

    RegressionPath path =
        Regression.fit(Dataset.builder(x).family(family).target(y).build(), options).get(0);

    assertThat(path.selectedPoint().coefficientArray())
        .containsExactly(new double[] {0, 1}, within(1e-8));
  }

  @Test
  void theGridStartsWhereTheFirstTermEntersWhole() {
    Dataset data = withTerms(new TwoTargetData(150, 9, 5).all().build(), terms(9));
    FitOptions.Builder options =
        FitOptions.builder().penalty(PenaltyType.GROUP_LASSO).exclude("x1");
    PathPoint first = Regression.fit(data, options.build()).get(0).points().get(0);

    RegressionPath below =
        Regression.fit(data, options.lambda(first.lambda() * (1 - 1e-6)).build()).get(0);

    assertThat(first.coefficients()).isEmpty();
    assertThat(below.selectedPoint().coefficients()).containsOnlyKeys("x0", "x2");
  }

  @Test
  void aTermThatRepeatsAnEarlierOneStaysOut() {
    Random random = new Random(6);
    double[] flag = random.ints(60, 0, 2).asDoubleStream().toArray();
    double[] opposite = Arrays.stream(flag).map(value -> 1 - value).toArray();
    double[] y = Arrays.stream(flag).map(value -> value + random.nextGaussian()).toArray();
    Dataset data = withTerms(Rows.of(y, flag, opposite, flag).dataset(), List.of("f", "f", "flag"));

    RegressionPath path =
        Regression.fit(data, FitOptions.builder().penalty(PenaltyType.GROUP_LASSO).build()).get(0);

    assertThat(path.points().subList(1, 100))
        .allSatisfy(point -> assertThat(point.coefficients()).containsOnlyKeys("x0", "x1"))
        .allMatch(PathPoint::converged);
  }

  @ParameterizedTest
  @ValueSource(strings = {"group_lasso", "mcp", "scad"})
  void crossValidationEqualsRefitsOfEachComplement(String penalty) {
    TwoTargetData data = new TwoTargetData(90, 9, 7);
    int[] folds = IntStream.range(0, 90).map(i -> 1 + i % 3).toArray();
    FitOptions options = FitOptions.fromMap(Map.of("penalty", penalty, "exclude", "x7"));
    List<PathPoint> points =
        Regression.fit(
                withTerms(data.all().folds(folds).build(), terms(9)),
                options.with(Map.of("nlambda", 6)))
            .get(0)
            .points();

    for (PathPoint point : points) {
      double sum = 0;
      for (int fold = 1; fold <= 3; fold++) {
        int own = fold;
        Dataset complement = withTerms(data.where(i -> folds[i] != own).build(), terms(9));
        PathPoint refit =
            Regression.fit(complement, options.with(Map.of("lambda", point.lambda())))
                .get(0)
                .selectedPoint();
        sum +=
            data.weight(i -> folds[i] == own)
                * data.meanSquaredError(refit, 0, i -> folds[i] == own);
      }
      assertThat(point.cvError().orElseThrow())
          .isCloseTo(sum / data.weight(i -> true), within(1e-9));
    }
  }

  @Test
  void aLimitEndsThePathBeforeATermWouldPassItAndRelaxRefitsTheRest() {
    TwoTargetData data = new TwoTargetData(150, 9, 8);
    FitOptions options =
        FitOptions.builder().penalty(PenaltyType.GROUP_LASSO).maxNonzero(5).relax(true).build();

    RegressionPath path = Regression.fit(withTerms(data.all().build(), terms(9)), options).get(0);

    PathPoint last = path.points().get(path.points().size() - 1);
    FitOptions ols = FitOptions.builder().method(Method.OLS).include("x0", "x1", "x2").build();
    assertThat(last.df()).isEqualTo(4);
    assertThat(last.relaxed().orElseThrow().coefficientArray())
        .containsExactly(
            Regression.fit(data.all().build(), ols).get(0).selectedPoint().coefficientArray(),
            within(1e-10));
    assertThat(path.warnings()).anyMatch(warning -> warning.contains("max_nonzero"));
  }

  @Test
  void aPathThatStandsStillAtTheEndOfItsGridIsTriedFurther() {
    Random random = new Random(9);
    double[] large = random.doubles(200).toArray();
    double[] small = random.doubles(200).toArray();
    double[] y = IntStream.range(0, 200).mapToDouble(i -> 10 * large[i] + small[i]).toArray();
    FitOptions options = FitOptions.builder().penalty(PenaltyType.MCP).lambdaMinRatio(0.2).build();

    assertThat(Rows.of(y, large, small).fit(options).warnings())
        .anyMatch(warning -> warning.contains("past the end of the grid"));
  }

  @ParameterizedTest
  @CsvSource({"mcp, 3, false", "scad, 3, false", "mcp, 16, true"})
  void theDefaultSelectionDoesNotInterpolateWideData(String penalty, int effects, boolean warns) {
    Random random = new Random(10);
    List<double[]> columns = HardDesign.correlated(60, effects == 3 ? 120 : 32, 0.3, random);
    double[] y = new double[60];
    Arrays.setAll(y, i -> 0.5 * random.nextGaussian());
    for (int j = 0; j < effects; j++) {
      Vectors.axpy(Math.pow(-1.3, effects - j), columns.get(j), y);
    }

    RegressionPath path =
        Rows.of(y, columns.toArray(double[][]::new))
            .fit(FitOptions.fromMap(Map.of("penalty", penalty)));

    assertThat(path.selectedPoint().coefficients())
        .containsKeys("x0", "x1", "x2")
        .hasSizeLessThan(warns ? 15 : 8);
    assertThat(path.warnings().stream().anyMatch(warning -> warning.contains("give 'folds'")))
        .isEqualTo(warns);
  }

  @Test
  void theGroupLassoNeedsTerms() {
    Dataset data = new TwoTargetData(20, 3, 1).all().build();

    assertThatThrownBy(
            () ->
                Regression.fit(data, FitOptions.builder().penalty(PenaltyType.GROUP_LASSO).build()))
        .isInstanceOf(FitOptionException.class)
        .hasMessageContaining("withTerms");
  }

  /** Terms of three features each. */
  static List<String> terms(int features) {
    return IntStream.range(0, features).mapToObj(j -> "t" + j / 3).toList();
  }

  static Dataset withTerms(Dataset data, List<String> terms) {
    return data.withTerms(terms.stream().map(List::of).toList());
  }

  private static void assertSame(PathPoint point, PathPoint expected) {
    assertThat(point.coefficientArray()).containsExactly(expected.coefficientArray(), within(1e-7));
  }

  private static void assertStationary(
      List<Rows> targets, List<String> terms, FitOptions options, List<RegressionPath> paths) {
    Rows rows = targets.get(0);
    List<double[]> columns =
        rows.intercept ? rows.columns.stream().map(rows::centred).toList() : rows.columns;
    double[] units = rows.columns.stream().mapToDouble(rows::unit).toArray();
    PenaltyConditions conditions =
        new PenaltyConditions(
            options,
            terms,
            j -> units[j],
            j -> Arrays.stream(columns.get(j)).anyMatch(x -> x != 0));
    for (int k = 0; k < paths.get(0).points().size(); k++) {
      double[][] beta = new double[targets.size()][];
      double[][] scores = new double[targets.size()][];
      double scale = Double.POSITIVE_INFINITY;
      for (int t = 0; t < targets.size(); t++) {
        PathPoint point = paths.get(t).points().get(k);
        assertThat(point.converged())
            .as("point %d with %s, kkt %s", k, options, point.kkt())
            .isTrue();
        double[] residuals = new KktAssertions(targets.get(t), options).residuals(point);
        double divisor = options.standardizeResponse() ? rows.unit(targets.get(t).y) : 1;
        beta[t] = Arrays.stream(point.coefficientArray()).map(b -> b / divisor).toArray();
        scores[t] =
            columns.stream().mapToDouble(x -> rows.meanProduct(x, residuals) / divisor).toArray();
        scale = Math.min(scale, targets.get(t).targetUnit() / divisor);
      }
      assertThat(conditions.violation(paths.get(0).points().get(k).lambda(), beta, scores) / scale)
          .as("point %d with %s", k, options)
          .isLessThan(1e-9);
    }
  }
}
