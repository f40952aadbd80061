package io.gramstream.internal.cli.server;

/** The server cannot start. The message is one line for the user. */
public final class ServerStartException extends RuntimeException {
  private static final long serialVersionUID = 1;

  ServerStartException(String message, Throwable cause) {
    super(message, cause);
  }
}
