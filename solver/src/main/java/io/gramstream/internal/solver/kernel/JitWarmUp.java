package io.gramstream.internal.solver.kernel;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Defers the use of vector code until the JIT has compiled it. Until C2 has compiled it, it is
 * hundreds of times slower than plain loops, and getting there takes longer than a whole small fit.
 * So a small job never loads it; in a large one, a background thread exercises it while plain loops
 * do the real work.
 */
final class JitWarmUp<T> {
  /**
   * HotSpot raises its thresholds while C2 has a queue, so in a busy process that has just started,
   * the code can wait a minute or more for its turn.
   */
  private static final long TIMEOUT_NANOS = TimeUnit.MINUTES.toNanos(10);

  private static final int RUNS_PER_ROUND = 10;
  private static final long MIN_PAUSE_NANOS = 2_000_000;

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
    run(System::nanoTime, LockSupport::parkNanos);
  }

  /** The pauses grow with the wait, so that a long one costs little. */
  void run(LongSupplier nanoTime, LongConsumer pause) {
    if (!VectorSupport.current().isVector()) {
      return;
    }
    T code = load.apply(VectorSupport.current().bits());
    Runnable task = warmUpTask.apply(code);
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    long began = nanoTime.getAsLong();
    for (long waited = 0; waited < TIMEOUT_NANOS; waited = nanoTime.getAsLong() - began) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < RUNS_PER_ROUND; i++) {
        task.run();
      }
      if (threads.getCurrentThreadAllocatedBytes() - before < RUNS_PER_ROUND * UNBOXED_BYTES) {
        ready = code;
        return;
      }
      pause.accept(Math.max(MIN_PAUSE_NANOS, waited / 1000));
    }
    System.getLogger(JitWarmUp.class.getName())
        .log(
            System.Logger.Level.WARNING,
            "the JVM does not compile "
                + code.getClass().getSimpleName()
                + " to vector instructions, so plain loops stay in use");
  }
}
