package io.gramstream.internal.cli.terminal;

import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Words the progress of some work, a few times a second once it has proved to be long. */
final class ProgressLine implements Progress {
  private static final long SECOND = 1_000_000_000;
  private static final long PAUSE = SECOND / 5;

  private final String work;
  private final long total;
  private final String unit;
  private final LongSupplier nanos;
  private final Consumer<String> show;
  private final long start;
  private long due = SECOND;
  private long done;

  ProgressLine(String work, long total, String unit, LongSupplier nanos, Consumer<String> show) {
    this.work = work;
    this.total = total;
    this.unit = unit;
    this.nanos = nanos;
    this.show = show;
    start = nanos.getAsLong();
  }

  @Override
  public synchronized void advance(long amount) {
    done += amount;
    long elapsed = nanos.getAsLong() - start;
    if (elapsed >= due && done > 0) {
      due = elapsed + PAUSE;
      show.accept(work + ": " + (total < done ? amount(done) : share(elapsed)));
    }
  }

  private String share(long elapsed) {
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
    due = Long.MAX_VALUE;
    show.accept("");
  }
}
