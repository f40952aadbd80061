package io.gramstream.benchmarks;

import io.gramstream.internal.solver.kernel.GramInput;
import io.gramstream.internal.solver.kernel.GramUpdate;
import io.gramstream.moments.Kernel;
import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Dense rows a second into the moments, on one thread. */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
@OperationsPerInvocation(GramBenchmark.ROWS)
public class GramBenchmark {
  static final int ROWS = 256;

  /** The number of features. */
  @Param({"100", "500", "2000"})
  public int width;

  private double[][] rows = {};
  private GramInput block = new GramInput(rows, new double[0], new double[0], new double[0]);
  private int[] columns = {};
  private double[][] lower = {};
  private Moments moments = new Moments(0);
  private WelfordBaseline baseline = new WelfordBaseline(0);

  /** Makes the rows, and makes sure that both sides compute the same thing from them. */
  @Setup
  public void setUp() {
    Random random = new Random(1);
    rows = new double[ROWS][];
    Arrays.setAll(rows, k -> random.doubles(width).toArray());
    block = new GramInput(rows, random.doubles(ROWS).toArray(), rows[0], new double[width]);
    columns = IntStream.range(0, width).toArray();
    lower = new double[width][];
    Arrays.setAll(lower, i -> new double[i + 1]);
    moments = new Moments(width);
    baseline = new WelfordBaseline(width);
    feedMoments();
    feedBaseline();
    for (int j = 0; j < width; j++) {
      if (!(Math.abs(moments.comoment(width - 1, j) - baseline.comoment(width - 1, j)) < 1e-11)) {
        throw new IllegalStateException("the kernel and the baseline disagree in column " + j);
      }
    }
  }

  /** The kernel alone: it centres, weights, packs and multiplies one block. */
  @Benchmark
  @Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
  public Object kernel() {
    requireVectors();
    GramUpdate.add(block, columns, lower);
    return lower;
  }

  /** The default path, which also checks and buffers each row, and finds each block's mean. */
  @Benchmark
  @Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
  public Object accept() {
    requireVectors();
    return feedMoments();
  }

  /** What a JVM without the Vector API gets. */
  @Benchmark
  @Fork(1)
  public Object acceptOnFallback() {
    return feedMoments();
  }

  /** The baseline in scalar instructions. */
  @Benchmark
  @Fork(value = 1, jvmArgsAppend = "-XX:-UseSuperWord")
  public Object scalarRows() {
    return feedBaseline();
  }

  /** The baseline, with C2 free to vectorise its loops. */
  @Benchmark
  @Fork(1)
  public Object autoVectorisedRows() {
    return feedBaseline();
  }

  private static void requireVectors() {
    if (!Kernel.isVector()) {
      throw new IllegalStateException(Kernel.description());
    }
  }

  private Moments feedMoments() {
    for (double[] row : rows) {
      moments.accept(row, 1);
    }
    return moments;
  }

  private WelfordBaseline feedBaseline() {
    for (double[] row : rows) {
      baseline.accept(row, 1);
    }
    return baseline;
  }
}
