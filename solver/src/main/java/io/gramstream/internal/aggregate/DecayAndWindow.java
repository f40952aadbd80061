package io.gramstream.internal.aggregate;

/**
 * How rows lose their say as newer ones come. Lengths are in milliseconds.
 *
 * @param halfLife the age at which a weight is halved; 0 for no decay
 * @param step the length of a window's buckets; 0 for no window
 * @param buckets how many of them the window holds; 1 for no window
 */
public record DecayAndWindow(long halfLife, long step, int buckets) {
  public static final DecayAndWindow NONE = new DecayAndWindow(0, 0, 1);

  /** So many half-lives pass before a cell's weights are scaled down again. */
  private static final int HEADROOM = 16;

  /** Past so many halvings, nothing is left of any weight. */
  private static final int ALL_HALVINGS = 2200;

  long bucket(long time) {
    return step == 0 ? 0 : Math.floorDiv(time, step);
  }

  /** Whether a time is in the window that ends with the newest. */
  boolean holds(long time, long newest) {
    return bucket(time) >= oldestBucket(newest);
  }

  /** The oldest bucket in the window that ends with this time's. */
  long oldestBucket(long newest) {
    return bucket(newest) - buckets + 1;
  }

  /**
   * An epoch for a row at this time: the present one if the row is not after it. Epochs count
   * half-lives from 1970, so a change of epoch scales weights by a power of 2, which is exact.
   */
  long epochFor(long time, long present) {
    if (halfLife == 0) {
      return 0;
    }
    long own = Math.floorDiv(time, halfLife);
    return own < present ? present : own + HEADROOM;
  }

  /** What the weight of a row at this time is multiplied by, as seen from an epoch. */
  double decay(long time, long epoch) {
    if (halfLife == 0) {
      return 1;
    }
    double within = Math.pow(2, (double) Math.floorMod(time, halfLife) / (double) halfLife);
    return within * halved(epoch - Math.floorDiv(time, halfLife));
  }

  /** What weights seen from an epoch are multiplied by, to see them from this time. */
  double seenFrom(long time, long epoch) {
    return 1 / decay(time, epoch);
  }

  /** What the weights of one moment have been multiplied by at a later one. */
  public double between(long earlier, long later) {
    return halfLife == 0 ? 1 : Math.pow(2, (double) (earlier - later) / (double) halfLife);
  }

  static double halved(long times) {
    return Math.scalb(1.0, (int) -Math.max(-ALL_HALVINGS, Math.min(times, ALL_HALVINGS)));
  }
}
