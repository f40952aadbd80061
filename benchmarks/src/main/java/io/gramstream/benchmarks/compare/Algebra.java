package io.gramstream.benchmarks.compare;

import io.gramstream.Regression;
import io.gramstream.internal.solver.kernel.GramInput;
import io.gramstream.internal.solver.kernel.GramUpdate;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Times one task on the rows in {@code rows.bin}, prints its seconds, and leaves its path in {@code
 * path.bin} for the caller to judge. Both files are rows of little-endian doubles.
 */
public final class Algebra {
  private static final int BLOCK_ROWS = 256;

  private final double[][] x;
  private final double[] y;
  private List<RegressionPath> fitted = List.of();

  private Algebra(int features) throws IOException {
    DoubleBuffer values =
        ByteBuffer.wrap(Files.readAllBytes(Path.of("rows.bin")))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asDoubleBuffer();
    y = new double[values.remaining() / (features + 1)];
    x = new double[y.length][features];
    for (int i = 0; i < y.length; i++) {
      y[i] = values.get();
      values.get(x[i]);
    }
  }

  /** Takes a task, the number of features, and for {@code rows} the number of folds. */
  public static void main(String[] arguments) throws IOException {
    int features = Integer.parseInt(arguments[1]);
    if (arguments[0].equals("gram")) {
      System.out.println(gram(features));
      return;
    }
    Algebra algebra = new Algebra(features);
    System.out.println(
        switch (arguments[0]) {
          case "rows" -> algebra.fromRows(Integer.parseInt(arguments[2]));
          case "cd" -> algebra.fromGram(Method.CD);
          case "lars" -> algebra.fromGram(Method.LARS);
          case "refit-path" -> algebra.refit(FitOptions.defaults());
          case "refit-point" -> algebra.refit(algebra.selectedLambda());
          default -> throw new IllegalArgumentException("no such task: " + arguments[0]);
        });
    algebra.savePath();
  }

  /** Unlike dsyrk, the kernel also centres and weights its block. */
  private static double gram(int width) {
    Random random = new Random(1);
    double[][] rows = new double[BLOCK_ROWS][];
    Arrays.setAll(rows, k -> random.doubles(width).toArray());
    GramInput block =
        new GramInput(rows, random.doubles(BLOCK_ROWS).toArray(), rows[0], new double[width]);
    int[] columns = IntStream.range(0, width).toArray();
    double[][] lower = new double[width][];
    Arrays.setAll(lower, i -> new double[i + 1]);
    return Stopwatch.median(() -> GramUpdate.add(block, columns, lower));
  }

  private double fromRows(int folds) {
    return Stopwatch.median(
        () -> {
          DatasetBuilder data = Dataset.builder(x).target(y);
          fitted = Regression.fit((folds == 0 ? data : data.folds(folds)).build());
        });
  }

  private double fromGram(Method method) {
    Dataset data = firstRows(y.length);
    FitOptions options = FitOptions.builder().method(method).build();
    return Stopwatch.median(() -> fitted = Regression.fit(data, options));
  }

  /** The warm fit's seconds, then the cold one's. Both start from the moments of all rows. */
  private List<Double> refit(FitOptions options) {
    List<RegressionPath> previous = Regression.fit(firstRows((int) (y.length / 1.01)), options);
    Dataset data = firstRows(y.length);
    return Stopwatch.medians(
        () -> fitted = Regression.fit(data, options, previous),
        () -> Regression.fit(data, options));
  }

  private FitOptions selectedLambda() {
    return FitOptions.builder()
        .lambda(Regression.fit(firstRows(y.length)).get(0).selectedPoint().lambda())
        .build();
  }

  private Dataset firstRows(int count) {
    return Dataset.builder(Arrays.copyOf(x, count)).target(Arrays.copyOf(y, count)).build();
  }

  private void savePath() throws IOException {
    List<PathPoint> points = fitted.get(0).points();
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * points.size() * (1 + x[0].length));
    DoubleBuffer values = bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    points.forEach(point -> values.put(point.lambda()).put(point.coefficientArray()));
    Files.write(Path.of("path.bin"), bytes.array());
  }
}
