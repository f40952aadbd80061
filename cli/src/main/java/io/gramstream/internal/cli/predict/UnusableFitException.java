package io.gramstream.internal.cli.predict;

/** A fit cannot give the predictions that are asked of it. The message is ready to print. */
public final class UnusableFitException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public UnusableFitException(String message) {
    super(message);
  }
}
