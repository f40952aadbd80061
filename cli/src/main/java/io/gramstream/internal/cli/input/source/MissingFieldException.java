package io.gramstream.internal.cli.input.source;

/** A file lacks a field that the user has named: an error in the model or the command line. */
public final class MissingFieldException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public MissingFieldException(String message) {
    super(message);
  }
}
