package io.gramstream.internal.solver.kernel;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Defers the use of vector code until the JIT has compiled it. Until C2 has compiled it, it is
 * hundreds of times slower than plain loops, and getting there takes longer than a whole small fit.
 * So a small job never loads it; in a large one, a short-lived thread exercises it while plain
 * loops do the real work.
 */
final class JitWarmUp<T> {
  private static final int MAX_ROUNDS = 10_000;
  private static final int RUNS_PER_ROUND = 10;
  private static final long PAUSE_NANOS = 2_000_000;

  /** A warm-up run allocates less than this, unless its vectors are still objects on the heap. */
  private static final int UNBOXED_BYTES = 2_048;

  private final AtomicLong workLeft;
  private final IntFunction<T> load;
  private final Function<T, Runnable> warmUpTask;
  private volatile @Nullable T ready;

  /**
   * Describes a warm-up, without starting it.
   *
   * @param work the multiply-adds after which the warm-up starts
   * @param load makes the code for a vector width in bits
   * @param warmUpTask makes a small task that takes every branch of that code
   */
  JitWarmUp(long work, IntFunction<T> load, Function<T, Runnable> warmUpTask) {
    this.workLeft = new AtomicLong(work);
    this.load = load;
    this.warmUpTask = warmUpTask;
  }

  /** Returns the vector code for some work, or null if plain loops are to do it. */
  @Nullable T codeFor(long work) {
    if (workLeft.get() > 0) {
      long before = workLeft.getAndAdd(-work);
      if (before > 0 && before <= work) {
        Thread thread = new Thread(this::run, "gramstream-kernel-warm-up");
        thread.setDaemon(true);
        thread.start();
      }
    }
    return ready;
  }

  /** Runs the code until it allocates no vectors, which shows that they live in registers. */
  void run() {
    if (!VectorSupport.current().isVector()) {
      return;
    }
    T code = load.apply(VectorSupport.current().bits());
    Runnable task = warmUpTask.apply(code);
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    for (int round = 0; round < MAX_ROUNDS; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < RUNS_PER_ROUND; i++) {
        task.run();
      }
      if (threads.getCurrentThreadAllocatedBytes() - before < RUNS_PER_ROUND * UNBOXED_BYTES) {
        ready = code;
        return;
      }
      LockSupport.parkNanos(PAUSE_NANOS);
    }
    System.getLogger(JitWarmUp.class.getName())
        .log(
            System.Logger.Level.WARNING,
            "The JVM does not compile {0} to vector instructions, so plain loops stay in use.",
            code.getClass().getSimpleName());
  }
}
