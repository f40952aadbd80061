package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Updates;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class NaiveUpdatesTest {
  private static final FitOptions NAIVE = FitOptions.builder().updates(Updates.NAIVE).build();

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 12));
  }

  /** With so few rows, any ridge term takes the support past them. */
  @ParameterizedTest
  @MethodSource("seeds")
  void supportFarLargerThanTheRowsGivesTheAnswerOfTheMatrix(int seed) {
    Random random = new Random(3_000_017L * seed);
    List<double[]> columns = sparse(16, 100, 0.2, random);
    columns.addAll(HardDesign.correlated(16, 100, 0.7, random));
    columns.add(columns.get(0).clone());
    Rows rows = Rows.of(HardDesign.noisySum(columns, random), columns.toArray(double[][]::new));
    FitOptions.Builder mix =
        DescentOptionsTest.mix(rows, random).alpha(seed % 3 * 0.03).nlambda(seed % 2 == 0 ? 3 : 12);
    if (seed % 4 == 0) {
      mix.penaltyFactor(Map.of("x0", 0, "x200", 0, "x150", 0));
    }
    FitOptions options = mix.lambdaMinRatio(1e-4).updates(Updates.NAIVE).build();

    RegressionPath naive = Regression.fit(rows.kept(true), options).get(0);

    KktAssertions optimality = new KktAssertions(rows, options);
    optimality.assertOptimal(naive);
    optimality.assertSameCoefficients(naive, rows.fit(options.with(Map.of("updates", "auto"))));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void ridgeTermOfAnySizeIsOptimal(int seed) {
    Random random = new Random(3_000_029L * seed);
    List<double[]> columns = HardDesign.correlated(12, 150, 0.7, random);
    Rows rows = Rows.of(HardDesign.noisySum(columns, random), columns.toArray(double[][]::new));
    FitOptions options =
        DescentOptionsTest.mix(rows, random)
            .alpha(seed % 2 * 0.01)
            .lambda(1e4, 1e-3, 1e-6, 3e-8, 1e-10, 1e-14, 1, 0)
            .updates(Updates.NAIVE)
            .build();

    new KktAssertions(rows, options)
        .assertOptimal(Regression.fit(rows.kept(false), options).get(0));
  }

  /** Too many rows for a factor of theirs, and too many non-zeros for one of the features'. */
  @ParameterizedTest
  @CsvSource({"400, 2000, 0", "1700, 3000, 1"})
  void largeSparseProblemNeedsNoFactor(int n, int p, double alpha) {
    Random random = new Random(n);
    List<double[]> columns = sparse(n, p, 5.0 / n, random);
    Rows rows = Rows.of(HardDesign.noisySum(columns, random), columns.toArray(double[][]::new));
    FitOptions options = NAIVE.with(Map.of("alpha", alpha, "lambda", List.of(0.1, 0.005)));

    PathPoint last = Regression.fit(rows.kept(true), options).get(0).points().get(1);

    assertThat(last.coefficients()).hasSizeGreaterThan(1500);
    assertThat(last.converged()).isTrue();
    assertThat(new KktAssertions(rows, options).kkt(last)).isLessThan(1e-9);
  }

  @Test
  void timestampAndConstantColumnsLoseNothing() {
    Random random = new Random(5);
    double[] seconds = random.ints(30, 0, 1000).asDoubleStream().toArray();
    double[] y = HardDesign.noisySum(List.of(seconds, seconds, seconds, seconds), random);
    double[] constant = Arrays.stream(y).map(value -> 0.1).toArray();
    Rows near = Rows.of(y, seconds, constant);
    Rows far = Rows.of(y, Arrays.stream(seconds).map(t -> t + 1.7e15).toArray(), constant);

    new KktAssertions(near, NAIVE)
        .assertSameCoefficients(
            Regression.fit(far.kept(false), NAIVE).get(0), near.fit(FitOptions.defaults()));
  }

  @ParameterizedTest
  @CsvSource({
    "1200, cd, auto, true",
    "1200, cd, covariance, false",
    "50, cd, auto, false",
    "50, cd, naive, true",
    "70000, cd, auto, true",
    "70000, lars, , true",
    "1200, admm, , false"
  })
  void rowsAreUsedWhereAskedOrWhereTheMatrixIsWorse(
      int features, String method, String updates, boolean rows) {
    Dataset data = twoRows(features);
    FitOptions options =
        FitOptions.fromMap(Map.of("method", method))
            .with(Collections.singletonMap("updates", updates));

    assertThat(StandardizedDesign.of(data, options).matrix().isPresent()).isEqualTo(rows);
    assertThat(data.moments().holdsRows()).isEqualTo(rows);
  }

  @Test
  void whatTheMomentsCannotGiveIsRefusedByName() {
    Dataset folded = twoRows(3);
    folded.moments().settle();

    assertThatThrownBy(() -> Regression.fit(folded, NAIVE))
        .isInstanceOf(FitOptionException.class)
        .hasMessageContainingAll("'updates'", "rows are kept");
    for (Map<String, ?> keys : List.of(Map.of("updates", "covariance"), Map.of("method", "ols"))) {
      assertThatThrownBy(() -> Regression.fit(twoRows(70_000), FitOptions.fromMap(keys)))
          .isInstanceOf(FitOptionException.class)
          .hasMessageContainingAll("'" + keys.keySet().iterator().next() + "' is", "19.6 GB");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NAIVE", "COVARIANCE"})
  void threadsThatShareADesignGetTheSameProducts(Updates updates) {
    Random random = new Random(2);
    List<double[]> columns = HardDesign.correlated(20, 600, 0.5, random);
    Rows rows = Rows.of(HardDesign.noisySum(columns, random), columns.toArray(double[][]::new));
    FitOptions options = FitOptions.builder().updates(updates).build();
    StandardizedDesign alone = StandardizedDesign.of(rows.kept(false), options);
    StandardizedDesign shared = StandardizedDesign.of(rows.kept(false), options);

    Object[] products = IntStream.range(0, 600).parallel().mapToObj(shared::gramRow).toArray();

    Object[] expected = IntStream.range(0, 600).mapToObj(alone::gramRow).toArray();
    assertThat(Arrays.deepEquals(products, expected)).isTrue();
  }

  @Test
  void hundredThousandFeaturesFitInAGigabyte(@TempDir Path folder) throws Exception {
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx700m",
                "--add-modules=jdk.incubator.vector",
                "-cp",
                System.getProperty("java.class.path"),
                WideProbe.class.getName(),
                "4",
                "1",
                "0")
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(err)).isZero();
      assertThat(Files.readAllLines(out)).hasSize(2).containsOnly("4 converged, optimal true");
    } finally {
      process.destroyForcibly();
    }
  }

  private static Dataset twoRows(int features) {
    Moments moments = new Moments(1 + features);
    moments.accept(new double[] {1, 2}, 1);
    moments.accept(new double[] {2, 5}, 1);
    List<String> names = IntStream.range(0, features).mapToObj(j -> "x" + j).toList();
    return Dataset.of(names, List.of("y"), true, moments);
  }

  private static List<double[]> sparse(int n, int p, double density, Random random) {
    List<double[]> columns = new ArrayList<>();
    for (int j = 0; j < p; j++) {
      double[] column = new double[n];
      Arrays.setAll(column, i -> random.nextDouble() < density ? 1 + random.nextGaussian() : 0);
      columns.add(column);
    }
    return columns;
  }
}
