package io.gramstream.internal.engine.logging;

/** Lets one warning of a kind through each minute, and counts the rest. */
public final class LogRateLimiter {
  private static final long QUIET_MILLIS = 60_000;

  private long next = Long.MIN_VALUE;
  private long held;

  /** Whether to warn of this occurrence. */
  public boolean admits(long now) {
    if (now < next) {
      held++;
      return false;
    }
    next = now + QUIET_MILLIS;
    return true;
  }

  /** The ending of an admitted warning: how many went unsaid before it. */
  public String ending() {
    String ending = held == 0 ? "" : " (and " + held + " more since the last such warning)";
    held = 0;
    return ending;
  }
}
