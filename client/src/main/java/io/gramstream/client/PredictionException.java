package io.gramstream.client;

import io.gramstream.internal.features.expression.RowOutcome;

/** An event has no prediction. The message names the field or the group, and the cause. */
public final class PredictionException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Why there is none. */
  public enum Reason {
    /** There is no fit, or none yet, for the event's group and the target. */
    NO_FIT,
    /** The event lacks a value that the model needs. The service would skip it. */
    MISSING_VALUE,
    /** A value cannot be used, as in an event that the service rejects, or the result overflows. */
    BAD_VALUE
  }

  private final Reason reason;

  PredictionException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  /** Why the event has no prediction. */
  public Reason reason() {
    return reason;
  }

  static void require(RowOutcome outcome) {
    if (!outcome.isAccepted()) {
      boolean missing = outcome.status() == RowOutcome.Status.SKIPPED;
      throw new PredictionException(
          missing ? Reason.MISSING_VALUE : Reason.BAD_VALUE, outcome.cause());
    }
  }
}
