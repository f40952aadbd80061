package io.gramstream.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A temporary folder, and the processes that run in it. Closing ends them, and removes it. */
public final class Sandbox implements AutoCloseable {
  /** The checkout under test. */
  public static final Path ROOT = Path.of(System.getProperty("gramstream.root")).normalize();

  public static final Path LAUNCHER = ROOT.resolve("gramstream");

  private static final String QUICK_JVM = quickJvm() + " -Xmx1g";

  private final Path folder;
  private final List<Child> children = new ArrayList<>();
  private String jvmOptions = QUICK_JVM;

  public Sandbox() {
    try {
      folder = Files.createTempDirectory("gramstream test ");
      Files.createDirectory(path("tmp"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String quickJvm() {
    ProcessBuilder script =
        new ProcessBuilder(LAUNCHER.resolveSibling("integration-tests/quick-jvm").toString());
    script.environment().put("JAVA_HOME", System.getProperty("java.home"));
    try {
      return new String(script.start().getInputStream().readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A loopback port on which nothing listens. */
  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Later processes get the JVM that users get, which the vector kernel needs. */
  public void useDefaultJvm() {
    jvmOptions = "";
  }

  /** A place in the folder. The processes' own temporary files go to {@code tmp}. */
  public Path path(String name) {
    return folder.resolve(name);
  }

  /** Writes a file, and returns its name. */
  public String write(String name, String text) {
    try {
      Files.writeString(path(name), text);
      return name;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void delete(String name) {
    try (Stream<Path> files = Files.walk(path(name))) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts the launcher with these arguments. */
  public Child start(String... arguments) {
    return start(LAUNCHER, arguments);
  }

  /** Starts the launcher of another checkout. */
  public Child start(Path launcher, String... arguments) {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(arguments));
    // A test of HTTP asks for a port.
    if ((command.contains("run") || command.contains("demo")) && !command.contains("--http-port")) {
      command.addAll(List.of("--http-port", "off"));
    }
    return start(new ProcessBuilder(command));
  }

  /** Starts a shell command, in which {@code "$0"} is the launcher. */
  public Child shell(String script) {
    return start(new ProcessBuilder("bash", "-c", script, LAUNCHER.toString()));
  }

  private Child start(ProcessBuilder builder) {
    builder.directory(folder.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("JAVA_OPTS", jvmOptions + " -Djava.io.tmpdir=tmp");
    // The JVM announces these on stderr, which tests read line by line.
    builder
        .environment()
        .keySet()
        .removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
    String name = "child-" + children.size();
    Child child = new Child(builder, path(name + ".out"), path(name + ".err"));
    children.add(child);
    return child;
  }

  @Override
  public void close() {
    children.forEach(Child::kill);
    delete("");
  }

  /** What every process has printed, for the message of a failure. */
  @Override
  public String toString() {
    return String.join("\n\n", children.stream().map(Child::toString).toList());
  }
}
