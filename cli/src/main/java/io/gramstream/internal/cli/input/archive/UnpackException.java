package io.gramstream.internal.cli.input.archive;

import java.io.EOFException;
import java.io.IOException;
import java.util.Objects;

/** Compressed data cannot be unpacked. The message is the cause, ready to follow a location. */
public final class UnpackException extends IOException {
  private static final long serialVersionUID = 1;

  UnpackException(String cause) {
    super(cause);
  }

  /** Puts a library's failure into words, unless an outer layer has done so. */
  static UnpackException of(String format, Exception failure) {
    if (failure instanceof UnpackException outer) {
      return outer;
    }
    String cause = Objects.requireNonNullElse(failure.getMessage(), "it breaks the format");
    if (failure instanceof EOFException || cause.matches("(?i)truncated.*|unexpected end.*")) {
      return new UnpackException("the " + format + " data ends early: the file is cut short");
    }
    return new UnpackException(
        cause.contains("memory")
            ? "the " + format + " data needs a window of over 128 MB; give it uncompressed"
            : "the " + format + " data is damaged: " + cause);
  }
}
