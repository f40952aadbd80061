package io.gramstream.internal.solver.kernel;

import java.util.concurrent.CancellationException;

/** Lets a long computation be stopped by interrupting its thread. */
public final class Interruption {
  private Interruption() {}

  /** Throws {@link CancellationException} if this thread is interrupted, and leaves it so. */
  public static void check() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the fit was interrupted");
    }
  }
}
