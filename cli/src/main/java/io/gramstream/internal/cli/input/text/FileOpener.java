package io.gramstream.internal.cli.input.text;

import io.gramstream.internal.cli.input.archive.Compression;
import io.gramstream.internal.cli.input.archive.UnpackLimit;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** Opens files and pipes, and turns I/O errors into messages for the user. */
public final class FileOpener {
  private FileOpener() {}

  /** The bytes of a file, or of a pipe. */
  public static InputStream bytes(Path file) {
    try {
      // Unlike Files.newInputStream, this never seeks, so it reads pipes too.
      return new FileInputStream(file.toFile());
    } catch (FileNotFoundException e) {
      String cause =
          Files.isDirectory(file)
              ? "this is a folder, not a file"
              : Files.notExists(file) ? "no such file" : "no permission to read it";
      throw new InputException(file.toString(), cause);
    }
  }

  /** The text in a stream, decompressed and decoded as its first bytes indicate. */
  public static Reader text(InputStream bytes, String name) {
    UnpackLimit limit = new UnpackLimit(name);
    try {
      InputStream packed = new BufferedInputStream(limit.packed(bytes));
      return DecodedText.open(Compression.unpack(packed, limit), name, FileSettings.DEFAULTS);
    } catch (IOException e) {
      throw failure(name, e);
    }
  }

  public static InputException failure(String name, IOException e) {
    return new InputException(name, DecodedText.explain(e));
  }

  /** The first line of the root cause's message. */
  public static String cause(Throwable e) {
    return e.getCause() != null
        ? cause(e.getCause())
        : Objects.requireNonNullElse(e.getMessage(), "")
            .lines()
            .findFirst()
            .orElse("it breaks the format");
  }
}
