package io.gramstream.internal.features.expression;

/** What became of an event, and why; the cause of an accepted one is empty. */
public record RowOutcome(Status status, String cause) {
  public static final RowOutcome ACCEPTED = new RowOutcome(Status.ACCEPTED, "");

  /** The three ways an event can go. */
  public enum Status {
    ACCEPTED,
    /** A value that the model needs is missing. */
    SKIPPED,
    /** A value is there, but cannot be used. */
    REJECTED
  }

  public static RowOutcome skipped(String cause) {
    return new RowOutcome(Status.SKIPPED, cause);
  }

  public static RowOutcome rejected(String cause) {
    return new RowOutcome(Status.REJECTED, cause);
  }

  public boolean isAccepted() {
    return status == Status.ACCEPTED;
  }
}
