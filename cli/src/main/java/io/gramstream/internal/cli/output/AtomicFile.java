package io.gramstream.internal.cli.output;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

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
 * A file to be written whole or not at all: what was there stays until its successor is on disk.
 * One whose name ends in .gz is compressed.
 */
public final class AtomicFile {
  /** Writes a file's bytes. It may close the stream. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int MAX_LINKS = 40;
  private static final String GZIP = ".gz";

  private final Path file;

  public AtomicFile(Path file) {
    this.file = file;
  }

  /** The name's ending in small letters, less any .gz: such as "csv". */
  public String extension() {
    String name = name().substring(0, name().length() - (isCompressed() ? GZIP.length() : 0));
    return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
  }

  public boolean isCompressed() {
    return name().endsWith(GZIP);
  }

  /** Whether writing here would replace that file, by whatever name it goes. */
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
   * Finds out now whether the file can be written later.
   *
   * @throws SaveException if not
   */
  public void check() {
    if (Files.isDirectory(file)) {
      throw refusal("this is a folder");
    }
    if (Files.exists(file) && !Files.isWritable(file)) {
      throw refusal("no permission");
    }
    try {
      if (!isDevice()) {
        Files.delete(Files.createFile(draft(target(file))));
      }
    } catch (IOException e) {
      throw refusal(e);
    }
  }

  /**
   * Writes the file.
   *
   * @throws SaveException if that fails; the file is then as it was
   */
  public void write(Content content) {
    try {
      if (isDevice()) {
        fill(Files.newOutputStream(file, WRITE), content);
      } else {
        replace(target(file), content);
      }
    } catch (IOException e) {
      throw refusal(e);
    } catch (UncheckedIOException e) {
      throw refusal(Objects.requireNonNull(e.getCause()));
    }
  }

  private void replace(Path target, Content content) throws IOException {
    Path draft = draft(target);
    draft.toFile().deleteOnExit();
    try {
      try (OutputStream out = Files.newOutputStream(draft, CREATE_NEW)) {
        if (Files.exists(target)
            && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
          Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
        }
        fill(out, content);
      }
      try (FileChannel written = FileChannel.open(draft, WRITE)) {
        written.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private void fill(OutputStream raw, Content content) throws IOException {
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

  /** Where a name leads, so that a link stays a link. */
  private static Path target(Path name) throws IOException {
    Path path = name.toAbsolutePath();
    for (int i = 0; i < MAX_LINKS && Files.isSymbolicLink(path); i++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    Path folder = path.getParent();
    return folder == null ? path : folder.toRealPath().resolve(path.getFileName());
  }

  private static Path draft(Path target) {
    return target.resolveSibling(".gramstream-" + UUID.randomUUID());
  }

  private String name() {
    return String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
  }

  private SaveException refusal(Throwable problem) {
    if (problem instanceof NoSuchFileException) {
      return refusal("no such folder");
    }
    if (problem instanceof AccessDeniedException) {
      return refusal("no permission");
    }
    return refusal(
        String.valueOf(
            problem instanceof FileSystemException e ? e.getReason() : problem.getMessage()));
  }

  private SaveException refusal(String cause) {
    return new SaveException(file + ": cannot be written: " + cause);
  }
}
