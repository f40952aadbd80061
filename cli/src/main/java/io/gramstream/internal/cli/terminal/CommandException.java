package io.gramstream.internal.cli.terminal;

import picocli.CommandLine.ExitCode;

/** A known failure of a command, with a message for the user and an exit status. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int status;

  private CommandException(String message, int status) {
    super(message);
    this.status = status;
  }

  /** The command was valid, but could not be carried out: status 1. */
  public static CommandException failed(String message) {
    return new CommandException(message, ExitCode.SOFTWARE);
  }

  /** The command line or the model is invalid: status 2. */
  public static CommandException usage(String message) {
    return new CommandException(message, ExitCode.USAGE);
  }

  public int status() {
    return status;
  }
}
