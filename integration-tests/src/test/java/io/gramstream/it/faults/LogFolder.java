package io.gramstream.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.it.harness.Sandbox;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Where the logs of one run outlive its sandbox, until the next run of the same name. */
final class LogFolder {
  private final Path folder;

  LogFolder(String name) {
    folder = Sandbox.ROOT.resolve("integration-tests/target/faults").resolve(name);
    try (Stream<Path> old = Files.list(Files.createDirectories(folder))) {
      for (Path file : old.toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Path file(String name) {
    return folder.resolve(name + ".log");
  }

  /** The files of a rotated log in a data folder, oldest first. */
  static List<Path> parts(Path dataDir, String log) {
    return IntStream.of(2, 1, 0)
        .mapToObj(age -> dataDir.resolve("logs/" + log + ".log." + age))
        .filter(Files::exists)
        .toList();
  }

  static String read(List<Path> files) {
    StringBuilder text = new StringBuilder();
    try {
      for (Path file : files) {
        text.append(new String(Files.readAllBytes(file), UTF_8));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Joins the parts in one file, and deletes them. */
  static void move(List<Path> parts, Path to) {
    try {
      Files.writeString(to, read(parts));
      for (Path part : parts) {
        Files.delete(part);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return folder.toString();
  }
}
