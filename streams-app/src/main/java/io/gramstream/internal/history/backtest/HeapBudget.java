package io.gramstream.internal.history.backtest;

import io.gramstream.streams.errors.ServiceException;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the heap that a backtest's periods take, over all models and threads. */
public final class HeapBudget {
  private final long limit;
  private final AtomicLong used = new AtomicLong();

  HeapBudget(long limit) {
    this.limit = limit;
  }

  /** Half of the heap. The rest is for reading and solving. */
  public static HeapBudget ofThisJvm() {
    return new HeapBudget(Runtime.getRuntime().maxMemory() / 2);
  }

  /** Charges so many bytes, and throws {@link ServiceException} past the limit. */
  void add(long bytes) {
    if (used.addAndGet(bytes) > limit) {
      throw new ServiceException(
          ("the statistics of all periods need more than %s MB, half of the heap; choose a longer"
                  + " --every, a shorter range or fewer half-lives, or give the JVM more, as in"
                  + " JAVA_OPTS=-Xmx%sg")
              .formatted(limit >> 20, (limit >> 28) + 1));
    }
  }
}
