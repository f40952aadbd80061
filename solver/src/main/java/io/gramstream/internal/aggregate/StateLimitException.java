package io.gramstream.internal.aggregate;

/** Statistics would exceed a size limit. They are left unchanged. */
public final class StateLimitException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StateLimitException(String message) {
    super(message);
  }

  StateLimitException(int maxColumns, String detail) {
    super("the model has more than " + maxColumns + " features and targets" + detail);
  }
}
