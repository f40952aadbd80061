package io.gramstream.internal.cli.init;

/** No model can be drafted. The message says why, ready to print. */
public final class DraftException extends RuntimeException {
  private static final long serialVersionUID = 1;

  DraftException(String message) {
    super(message);
  }
}
