package io.gramstream.benchmarks;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.algorithm.glm.Likelihood;
import io.gramstream.internal.solver.algorithm.glm.LikelihoodValue;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.ResponseColumns;
import io.gramstream.internal.solver.data.RowBlockBuilder;
import io.gramstream.internal.solver.loss.PoissonLoss;
import io.gramstream.moments.Moments;
import io.gramstream.path.Ties;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The Hessian of the Poisson model {@code count ~ factor(store) + log(normal) - 1}, from rows that
 * are kept sparse and from the same rows written out in full.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
public class HessianBenchmark {
  /** A CSV file of count, normal and store, under a header. Without one, rows are simulated. */
  @Param("")
  public String file = "";

  @Param({"sparse", "dense"})
  public String layout = "";

  private Supplier<Moments> hessian = () -> new Moments(0);

  @Setup
  public void read() throws IOException {
    Random random = new Random(1);
    List<String[]> rows =
        (file.isEmpty()
                ? IntStream.range(0, 1066)
                    .mapToObj(
                        i -> random.nextInt(60) + "," + random.nextDouble(1, 20) + "," + i % 352)
                : Files.readAllLines(Path.of(file)).stream().skip(1))
            .map(line -> line.split(",", -1))
            .toList();
    List<String> stores = rows.stream().map(row -> row[2]).distinct().toList();
    boolean sparse = layout.equals("sparse");
    int width = sparse ? 1 : 1 + stores.size();
    RowBlockBuilder block = new RowBlockBuilder(width);
    for (String[] row : rows) {
      double[] dense = new double[1 + stores.size()];
      dense[0] = Math.log(Double.parseDouble(row[1]));
      dense[1 + stores.indexOf(row[2])] = 1;
      block.add(Double.parseDouble(row[0]), 0, 1, 0, 0, Arrays.copyOf(dense, width));
      if (sparse) {
        block.addEntry(1 + stores.indexOf(row[2]), 1);
      }
    }
    int[] features = IntStream.rangeClosed(0, stores.size()).toArray();
    GlmData glmData =
        new GlmData(
            Family.POISSON,
            new PoissonLoss(),
            features.length,
            1,
            rows.size(),
            features,
            ResponseColumns.NONE,
            List.of(block.build()),
            CondensedRows.NONE);
    Likelihood likelihood = new Likelihood(glmData, false, fold -> true, Ties.EFRON);
    LikelihoodValue point =
        likelihood.evaluate(random.doubles(features.length + 1, 0, 1).toArray());
    hessian = () -> likelihood.workingMoments(point, features);
  }

  @Benchmark
  public Moments hessian() {
    Moments moments = hessian.get();
    moments.settle();
    return moments;
  }
}
