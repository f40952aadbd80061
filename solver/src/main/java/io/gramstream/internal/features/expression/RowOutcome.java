package io.gramstream.internal.features.expression;

/** Whether an event was accepted, skipped or rejected; the cause is empty if accepted. */
public record RowOutcome(Status status, String cause) {
  public static final RowOutcome ACCEPTED = new RowOutcome(Status.ACCEPTED, "");

  public enum Status {
    ACCEPTED,
    /** A value that the model needs is missing. */
    SKIPPED,
    /** A value is present but invalid. */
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
