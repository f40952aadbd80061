package io.gramstream.internal.streams.admin;

import io.gramstream.internal.engine.config.Durations;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;

/** A timeout that restarts whenever there is progress. */
public final class ProgressTimeout {
  private final Duration limit;
  private long lastProgress = System.nanoTime();

  public ProgressTimeout(Duration limit) {
    this.limit = limit;
  }

  public void reset() {
    lastProgress = System.nanoTime();
  }

  /** Throws {@link ServiceException}, with a message that starts so, if the time is up. */
  public void check(String what) {
    if (Duration.ofNanos(System.nanoTime() - lastProgress).compareTo(limit) > 0) {
      throw new ServiceException(what + " for " + Durations.format(limit));
    }
  }
}
