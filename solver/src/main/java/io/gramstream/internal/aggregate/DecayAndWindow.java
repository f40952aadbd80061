package io.gramstream.internal.aggregate;

/**
 * Exponential decay and a sliding window over event time. Durations are in milliseconds.
 *
 * @param halfLife the age at which a weight is halved; 0 for no decay
 * @param step the length of a window's buckets; 0 for no window
 * @param buckets how many of them the window holds; 1 for no window
 */
public record DecayAndWindow(long halfLife, long step, int buckets) {
  public static final DecayAndWindow NONE = new DecayAndWindow(0, 0, 1);

  /** The half-lives between two rescalings of a cell's weights. */
  private static final int RESCALE_INTERVAL = 16;

  /** After this many halvings, every double has underflowed to 0. */
  private static final int MAX_HALVINGS = 2200;

  public long bucket(long time) {
    return step == 0 ? 0 : Math.floorDiv(time, step);
  }

  /** Whether a time lies in the window that ends at {@code newest}. */
  boolean isInWindow(long time, long newest) {
    return bucket(time) >= oldestBucket(newest);
  }

  /** The earliest time in the window that ends at {@code newest}; the least long without one. */
  public long windowStart(long newest) {
    return step == 0 ? Long.MIN_VALUE : oldestBucket(newest) * step;
  }

  long oldestBucket(long newest) {
    return bucket(newest) - buckets + 1;
  }

  /**
   * The epoch (the landmark of forward decay) for a row: the current one, unless the row is later.
   * Epochs count half-lives since 1970, so a change of epoch scales weights by a power of 2,
   * exactly.
   */
  long epochFor(long time, long current) {
    if (halfLife == 0) {
      return 0;
    }
    long halfLives = Math.floorDiv(time, halfLife);
    return halfLives < current ? current : halfLives + RESCALE_INTERVAL;
  }

  /** The decay factor of a row at this time, relative to an epoch. */
  double decay(long time, long epoch) {
    if (halfLife == 0) {
      return 1;
    }
    double within = Math.pow(2, (double) Math.floorMod(time, halfLife) / (double) halfLife);
    return within * halfToThe(epoch - Math.floorDiv(time, halfLife));
  }

  /** The factor that makes weights relative to an epoch relative to this time. */
  double rescaling(long time, long epoch) {
    return 1 / decay(time, epoch);
  }

  /** The factor by which weights decay between two times. */
  public double decayBetween(long earlier, long later) {
    return halfLife == 0 ? 1 : Math.pow(2, (double) (earlier - later) / (double) halfLife);
  }

  static double halfToThe(long halvings) {
    return Math.scalb(1.0, (int) -Math.max(-MAX_HALVINGS, Math.min(halvings, MAX_HALVINGS)));
  }
}
