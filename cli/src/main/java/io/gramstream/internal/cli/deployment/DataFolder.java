package io.gramstream.internal.cli.deployment;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.gramstream.internal.cli.terminal.CommandException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The {@code --data-dir}, which holds all local state. Each subfolder has its own lock, so a broker
 * and a service in two processes can share it.
 */
public final class DataFolder implements AutoCloseable {
  public static final String DEFAULT = "gramstream-data";

  private static final String BROKER = "kafka";

  private final Path root;
  private final boolean temporary;
  private final List<FileChannel> locks = new ArrayList<>();

  private DataFolder(Path root, boolean temporary) {
    this.root = root;
    this.temporary = temporary;
  }

  public static DataFolder at(Path root) {
    return new DataFolder(root, false);
  }

  /** A temporary folder, which {@link #close} deletes. */
  public static DataFolder temporary() {
    try {
      return new DataFolder(Files.createTempDirectory("gramstream-"), true);
    } catch (IOException e) {
      throw CommandException.failed("cannot make a temporary folder: " + describe(e));
    }
  }

  /** Locks the embedded broker's subfolder, and returns it. */
  public Path lockBrokerFolder() {
    return lockSubfolder(BROKER, "broker");
  }

  public boolean hasBrokerData() {
    return Files.exists(root.resolve(BROKER));
  }

  /** Locks the service's state directory, and returns it. */
  Path lockStateFolder() {
    return lockSubfolder("state", "service");
  }

  public Path log(String name) {
    return root.resolve("logs").resolve(name + ".log");
  }

  /** The OS releases the lock when the process ends, so a crash leaves no stale lock. */
  private Path lockSubfolder(String part, String user) {
    try {
      Files.createDirectories(root);
      FileChannel lock = FileChannel.open(root.resolve(part + ".lock"), CREATE, WRITE);
      locks.add(lock);
      if (lock.tryLock() == null) {
        throw CommandException.failed(
            root + " is in use by another " + user + "; stop it, or choose another --data-dir");
      }
      return root.resolve(part);
    } catch (IOException e) {
      throw CommandException.failed("cannot keep data in " + root + ": " + describe(e));
    }
  }

  private static String describe(IOException e) {
    if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + " is not a folder";
    }
    return e instanceof AccessDeniedException
        ? "permission denied"
        : String.valueOf(e.getMessage());
  }

  @Override
  public void close() {
    try {
      for (FileChannel lock : locks) {
        lock.close();
      }
      if (temporary) {
        deleteTree();
      }
    } catch (IOException e) {
      throw CommandException.failed("cannot clean up " + root + ": " + describe(e));
    }
  }

  private void deleteTree() throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    }
  }
}
