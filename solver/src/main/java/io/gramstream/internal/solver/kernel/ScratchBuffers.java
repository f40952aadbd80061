package io.gramstream.internal.solver.kernel;

/** Thread-local scratch arrays, so that no accumulator needs its own. */
public final class ScratchBuffers {
  @SuppressWarnings("ThreadLocalUsage") // Every instance is itself a static constant.
  private final ThreadLocal<double[][]> arrays = ThreadLocal.withInitial(() -> new double[1][0]);

  /** Returns at least so many arrays of at least this length, holding whatever they last held. */
  public double[][] get(int count, int length) {
    double[][] held = arrays.get();
    int heldLength = held[0].length;
    if (held.length < count || heldLength < length) {
      held = new double[enough(held.length, count)][enough(heldLength, length)];
      arrays.set(held);
    }
    return held;
  }

  /** Grows by an eighth at least, because widths creep up a factor level at a time. */
  private static int enough(int held, int wanted) {
    return held >= wanted ? held : Math.max(wanted, held + held / 8);
  }
}
