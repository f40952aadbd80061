package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where a password or token is kept. It is read at each use, so a file can be rotated. */
public sealed interface Secret {
  /**
   * The secret, less its padding.
   *
   * @throws IOException if there is none; the message names only the place
   */
  String read() throws IOException;

  /** In the model file: the value of a header that need not be hidden. */
  record Plain(String text) implements Secret {
    @Override
    public String read() {
      return text;
    }
  }

  /** In an environment variable. */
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

  /** In a file. */
  record InFile(Path file) implements Secret {
    private static final int MAX_LENGTH = 64 << 10;

    @Override
    public String read() throws IOException {
      String value;
      try (InputStream in = Files.newInputStream(file)) {
        value = new String(in.readNBytes(MAX_LENGTH), UTF_8).replace("\uFEFF", "").strip();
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
