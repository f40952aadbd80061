package io.gramstream.internal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import io.gramstream.internal.cli.terminal.CommandException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;

/**
 * A file that is replaced atomically: written to a temporary file, synced and renamed. A name that
 * ends in .gz is compressed.
 */
public record AtomicFile(Path file) {
  /** Writes a file's bytes. It may close the stream. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int MAX_LINKS = 40;
  private static final String GZIP = ".gz";

  /** The lower-case extension before any .gz, such as "csv". */
  public String extension() {
    String name = name().substring(0, name().length() - (isCompressed() ? GZIP.length() : 0));
    return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
  }

  public boolean isCompressed() {
    return name().endsWith(GZIP);
  }

  /** Whether writing this file would replace the other, links included. */
  public boolean replaces(Path other) {
    try {
      return (Files.exists(file) && Files.exists(other))
          ? Files.isSameFile(file, other)
          : target(file).equals(target(other));
    } catch (IOException e) {
      return false; // A folder on the way is missing, which reading or writing will report.
    }
  }

  /**
   * Checks now that the file can be written later.
   *
   * @throws CommandException if not
   */
  public void check() {
    if (Files.isDirectory(file)) {
      throw cannotWrite("this is a folder");
    }
    if (Files.exists(file) && !Files.isWritable(file)) {
      throw cannotWrite("no permission");
    }
    try {
      if (!isDevice()) {
        Files.delete(Files.createFile(temporary(target(file))));
      }
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  /**
   * Writes the file.
   *
   * @throws CommandException if that fails; the old file is then unchanged
   */
  public void write(Content content) {
    try {
      if (isDevice()) {
        writeContent(Files.newOutputStream(file, WRITE), content);
      } else {
        replace(target(file), content);
      }
    } catch (IOException e) {
      throw cannotWrite(e);
    } catch (UncheckedIOException e) {
      throw cannotWrite(Objects.requireNonNull(e.getCause()));
    }
  }

  public void writeText(String text) {
    write(out -> out.write(text.getBytes(UTF_8)));
  }

  private void replace(Path target, Content content) throws IOException {
    Path temporary = temporary(target);
    temporary.toFile().deleteOnExit();
    try {
      try (OutputStream out = Files.newOutputStream(temporary, CREATE_NEW)) {
        if (Files.exists(target)
            && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
          Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
        }
        writeContent(out, content);
      }
      try (FileChannel written = FileChannel.open(temporary, WRITE)) {
        written.force(true);
      }
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  private void writeContent(OutputStream raw, Content content) throws IOException {
    try (raw;
        OutputStream out =
            new BufferedOutputStream(
                isCompressed() ? new GZIPOutputStream(raw, BUFFER_BYTES) : raw, BUFFER_BYTES)) {
      content.writeTo(out);
    }
  }

  /** A pipe or a device is written to, never replaced. */
  private boolean isDevice() {
    return Files.exists(file) && !Files.isRegularFile(file);
  }

  /** Follows symbolic links, so that the file is replaced and the link kept. */
  private static Path target(Path name) throws IOException {
    Path path = name.toAbsolutePath();
    for (int i = 0; i < MAX_LINKS && Files.isSymbolicLink(path); i++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    Path folder = path.getParent();
    return folder == null ? path : folder.toRealPath().resolve(path.getFileName());
  }

  private static Path temporary(Path target) {
    return target.resolveSibling(".gramstream-" + UUID.randomUUID());
  }

  private String name() {
    return String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
  }

  private CommandException cannotWrite(Throwable problem) {
    if (problem instanceof NoSuchFileException) {
      return cannotWrite("no such folder");
    }
    if (problem instanceof AccessDeniedException) {
      return cannotWrite("no permission");
    }
    return cannotWrite(
        String.valueOf(
            problem instanceof FileSystemException e ? e.getReason() : problem.getMessage()));
  }

  private CommandException cannotWrite(String cause) {
    return CommandException.failed(file + ": cannot be written: " + cause);
  }
}
