package io.gramstream.internal.solver.kernel;

import io.gramstream.moments.Kernel;
import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;

/**
 * Run by {@link VectorSupportTest} in a JVM of its own: the same work before and after the warm-up.
 */
final class KernelProbe {
  private KernelProbe() {}

  public static void main(String[] arguments) {
    double[] cold = work();
    System.out.println(Kernel.description());
    System.out.println("cold: " + inUse());
    GramUpdate.WARM_UP.run();
    Vectors.WARM_UP.run();
    System.out.println("warm: " + inUse());
    System.out.println("same bits: " + Arrays.equals(cold, work()));
  }

  private static String inUse() {
    return name(GramUpdate.WARM_UP.codeFor(0)) + " " + name(Vectors.WARM_UP.codeFor(0));
  }

  private static String name(Object code) {
    return code == null ? "plain" : code.getClass().getSimpleName();
  }

  private static double[] work() {
    Random random = new Random(11);
    DoubleStream.Builder results = DoubleStream.builder();
    for (int n = 1; n < 70; n++) {
      double[] x = random.doubles(n + 3).toArray();
      double[] y = random.doubles(n + 3).toArray();
      results.add(Vectors.dot(x, 1, y, 2, n));
      Vectors.axpy(0.3, x, 3, y, 1, n);
      double[][] four = {x, x, random.doubles(n + 3).toArray(), x};
      Vectors.axpy4(random.doubles(4).toArray(), four, 0, y, 2, n + 2);
      Arrays.stream(y).forEach(results);

      Moments moments = new Moments(n);
      for (int k = 0; k < 3 * n; k++) {
        moments.accept(random.doubles(n).toArray(), random.nextDouble());
      }
      Arrays.stream(moments.state().comoments()).forEach(results);
    }
    return results.build().toArray();
  }
}
