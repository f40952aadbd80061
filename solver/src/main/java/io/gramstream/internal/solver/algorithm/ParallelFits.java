package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.kernel.Interruption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs independent fits in parallel. The caller does its share, joined by threads that live only
 * for the call. All calls in the JVM share a budget of one thread fewer than the cores, and none
 * blocks on it, so calls can nest. A pool's threads could not be interrupted as simply.
 */
public final class ParallelFits<T> {
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final Semaphore SPARE_CORES = new Semaphore(CORES - 1);

  /** Fits with fewer features than this, all told, are over before a thread has started. */
  private static final long MIN_FEATURES = 200;

  private final IntFunction<T> task;
  private final AtomicReferenceArray<T> results;
  private final AtomicInteger next = new AtomicInteger();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final List<Thread> threads = new ArrayList<>();

  private ParallelFits(int count, IntFunction<T> task) {
    this.task = task;
    results = new AtomicReferenceArray<>(count);
  }

  /** The threads to use, given the features and the heap that each fit needs. */
  public static int threadCount(int fits, int features, long bytesEach) {
    if (fits < 2 || (long) fits * features < MIN_FEATURES) {
      return 1;
    }
    Runtime runtime = Runtime.getRuntime();
    long free = runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    return (int) Math.max(1, Math.min(CORES, free / Math.max(1, bytesEach)));
  }

  /**
   * The results of the tasks numbered from 0, in order. The first exception ends the work and is
   * thrown as it is. No task is still running when this returns or throws.
   */
  public static <T> List<T> map(int count, int maxThreads, IntFunction<T> task) {
    if (count < 2 || maxThreads < 2) {
      return IntStream.range(0, count).mapToObj(task).toList();
    }
    return new ParallelFits<>(count, task).run(Math.min(count, maxThreads) - 1);
  }

  private List<T> run(int extraThreads) {
    int taken = 0;
    try {
      while (taken < extraThreads && SPARE_CORES.tryAcquire()) {
        Thread thread = new Thread(this::work, "gramstream-fit-" + ++taken);
        thread.setDaemon(true);
        thread.start();
        threads.add(thread);
      }
      work();
    } finally {
      awaitThreads();
      SPARE_CORES.release(taken);
    }
    Interruption.check();
    Throwable thrown = failure.get();
    if (thrown instanceof RuntimeException exception) {
      throw exception;
    }
    if (thrown instanceof Error error) {
      throw error;
    }
    return IntStream.range(0, results.length()).mapToObj(results::get).toList();
  }

  private void work() {
    try {
      for (int k = next.getAndIncrement();
          k < results.length() && failure.get() == null;
          k = next.getAndIncrement()) {
        Interruption.check();
        results.set(k, task.apply(k));
      }
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
    }
  }

  private void awaitThreads() {
    boolean interrupted = false;
    for (Thread thread : threads) {
      while (thread.isAlive()) {
        if (interrupted || failure.get() != null) {
          threads.forEach(Thread::interrupt);
        }
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
