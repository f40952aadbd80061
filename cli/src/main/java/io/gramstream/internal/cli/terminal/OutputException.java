package io.gramstream.internal.cli.terminal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A write to stdout has failed. */
public final class OutputException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int FILE_TYPE_BITS = 0xF000;
  private static final int PIPE_TYPE = 0x1000;

  OutputException(IOException cause) {
    super("cannot write the result: " + cause.getMessage(), cause);
  }

  /** Whether the reader has closed the pipe, as {@code head} does, which is not a failure. */
  public boolean isClosedPipe() {
    // The system's message is localised, so the file type is checked too.
    return String.valueOf(getMessage()).contains("Broken pipe") || stdoutIsPipe();
  }

  private static boolean stdoutIsPipe() {
    try {
      int mode = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode");
      return (mode & FILE_TYPE_BITS) == PIPE_TYPE;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }
}
