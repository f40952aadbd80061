package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A reference to a password or token. It is read at each use, so a file can be rotated. */
public sealed interface Secret {
  /**
   * The secret, stripped of surrounding whitespace.
   *
   * @throws IOException if there is none; the message names only the variable or file
   */
  String read() throws IOException;

  /** A literal in the model file: the value of a header that need not be hidden. */
  record Plain(String text) implements Secret {
    @Override
    public String read() {
      return text;
    }
  }

  record InVariable(String name) implements Secret {
    @Override
    public String read() throws IOException {
      String value = System.getenv(name);
      if (value == null || value.isBlank()) {
        throw new IOException("the environment variable " + quote(name) + " is not set");
      }
      return value.strip();
    }
  }

  record InFile(Path file) implements Secret {
    private static final int MAX_BYTES = 64 << 10;

    @Override
    public String read() throws IOException {
      String value;
      try (InputStream in = Files.newInputStream(file)) {
        value = new String(in.readNBytes(MAX_BYTES), UTF_8).replace("\uFEFF", "").strip();
      } catch (IOException e) {
        throw new IOException(
            file + (Files.exists(file) ? " cannot be read" : " does not exist"), e);
      }
      if (value.isEmpty()) {
        throw new IOException(file + " is empty");
      }
      return value;
    }
  }
}
