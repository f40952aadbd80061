package io.gramstream.internal.streams.stage;

import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Shares each stream thread between its records and long work, such as a replay or a deletion.
 *
 * <p>Streams runs the punctuators that are due after as little as one record, so work that was
 * always due would starve the records. So it is done in slices, each followed by as long a rest,
 * and the jobs of one thread take turns. Thread-safe.
 */
public final class Pacer {
  /** A record can wait this long at each step of its way. */
  public static final Duration SLICE = Duration.ofMillis(10);

  private final LongSupplier nanoTime;
  private final Map<Thread, Long> freeAt = Collections.synchronizedMap(new WeakHashMap<>());

  public Pacer(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /** The turns of one job, in one task. */
  public final class Job {
    private long due;

    private Job() {}

    /** When its next slice may run. */
    public long due() {
      return due;
    }

    /** Runs a slice, if it is the job's turn. */
    public void runIfDue(long now, Runnable slice) {
      if (due <= now) {
        long began = nanoTime.getAsLong();
        slice.run();
        long turn = 2 * TimeUnit.NANOSECONDS.toMillis(nanoTime.getAsLong() - began);
        due = Math.max(now + turn, freeAt.getOrDefault(Thread.currentThread(), now));
        freeAt.put(Thread.currentThread(), due + turn);
      }
    }
  }

  public Job newJob() {
    return new Job();
  }
}
