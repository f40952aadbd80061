package io.gramstream.internal.cli.output;

/** A file cannot be written. The message names it and the cause, ready to print. */
public final class SaveException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public SaveException(String message) {
    super(message);
  }
}
