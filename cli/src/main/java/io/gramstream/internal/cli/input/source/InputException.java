package io.gramstream.internal.cli.input.source;

/** A data file cannot be read. The message gives the location and the cause, ready to print. */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public InputException(String location, String cause) {
    super(location + ": " + cause);
  }

  public InputException(String file, long line, String cause) {
    this(file + ":" + line, cause);
  }
}
