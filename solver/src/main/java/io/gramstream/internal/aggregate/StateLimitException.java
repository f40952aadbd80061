package io.gramstream.internal.aggregate;

/** Statistics would grow past a stated limit. They are left as they were. */
public final class StateLimitException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StateLimitException(int mostColumns, String why) {
    super("the model has more than " + mostColumns + " features and targets" + why);
  }
}
