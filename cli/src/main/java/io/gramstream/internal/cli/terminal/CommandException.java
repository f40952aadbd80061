package io.gramstream.internal.cli.terminal;

import picocli.CommandLine.ExitCode;

/** A command cannot go on. The message is ready to print. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int status;

  private CommandException(String message, int status) {
    super(message);
    this.status = status;
  }

  /** The command was right, and could not be done. */
  public static CommandException failed(String message) {
    return new CommandException(message, ExitCode.SOFTWARE);
  }

  /** The command line or the model asks for something that cannot be. */
  public static CommandException usage(String message) {
    return new CommandException(message, ExitCode.USAGE);
  }

  public int status() {
    return status;
  }
}
