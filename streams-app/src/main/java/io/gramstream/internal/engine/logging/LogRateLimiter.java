package io.gramstream.internal.engine.logging;

/** Allows one log message a minute, and counts those that it suppresses. */
public final class LogRateLimiter {
  private static final long PERIOD_MILLIS = 60_000;

  private long next = Long.MIN_VALUE;
  private long suppressed;

  /** Whether to log this occurrence. */
  public boolean tryAcquire(long now) {
    if (now < next) {
      suppressed++;
      return false;
    }
    next = now + PERIOD_MILLIS;
    return true;
  }

  /** A suffix for the message, with the number suppressed since the last one. */
  public String suffix() {
    String ending =
        suppressed == 0 ? "" : " (and " + suppressed + " more since the last such warning)";
    suppressed = 0;
    return ending;
  }
}
