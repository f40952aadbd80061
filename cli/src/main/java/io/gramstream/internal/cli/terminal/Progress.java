package io.gramstream.internal.cli.terminal;

import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** A progress line, updated a few times a second once the work has taken a second. Thread-safe. */
public final class Progress implements AutoCloseable {
  private static final long SECOND = 1_000_000_000;
  private static final long UPDATE_INTERVAL = SECOND / 5;

  private final String work;
  private final long total;
  private final String unit;
  private final LongSupplier nanos;
  private final Consumer<String> show;
  private final long start;
  private long nextUpdate = SECOND;
  private long done;

  Progress(String work, long total, String unit, LongSupplier nanos, Consumer<String> show) {
    this.work = work;
    this.total = total;
    this.unit = unit;
    this.nanos = nanos;
    this.show = show;
    start = nanos.getAsLong();
  }

  public synchronized void advance(long amount) {
    done += amount;
    long elapsed = nanos.getAsLong() - start;
    if (elapsed >= nextUpdate && done > 0) {
      nextUpdate = elapsed + UPDATE_INTERVAL;
      show.accept(work + ": " + (total < done ? amount(done) : percentAndTimeLeft(elapsed)));
    }
  }

  private String percentAndTimeLeft(long elapsed) {
    long left = Math.round((double) elapsed / SECOND * (double) (total - done) / (double) done);
    return String.format(
        Locale.ROOT,
        "%d%% of %s, %d:%02d left",
        100 * done / total,
        amount(total),
        left / 60,
        left % 60);
  }

  private String amount(long count) {
    return unit.equals("bytes")
        ? String.format(Locale.ROOT, "%,.1f MB", (double) count / 1e6)
        : String.format(Locale.ROOT, "%,d %s", count, unit);
  }

  @Override
  public synchronized void close() {
    nextUpdate = Long.MAX_VALUE;
    show.accept("");
  }
}
