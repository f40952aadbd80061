package io.gramstream.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;

/** A process that a test started, with its stdout and stderr in files. */
public final class Child {
  /** Only a failing test waits this long. */
  public static final Duration TIMEOUT = Duration.ofMinutes(2);

  private static final Pattern ADDRESS = Pattern.compile("Kafka at ([0-9.]+:[0-9]+)");

  private final Process process;
  private final List<String> command;
  private final Path out;
  private final Path err;

  Child(ProcessBuilder builder, Path out, Path err) {
    this.command = builder.command();
    this.out = out;
    this.err = err;
    try {
      this.process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The whole lines of stdout so far. */
  public List<String> out() {
    return lines(out);
  }

  /** The whole lines of stderr so far. */
  public List<String> err() {
    return lines(err);
  }

  private static List<String> lines(Path file) {
    try {
      String text = new String(Files.readAllBytes(file), UTF_8);
      return text.substring(0, text.lastIndexOf('\n') + 1).lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for a line of stdout; fails at once if the process ends without it. */
  public String awaitLine(Predicate<String> wanted) {
    awaitThat(() -> !process.isAlive() || out().stream().anyMatch(wanted));
    return out().stream()
        .filter(wanted)
        .findFirst()
        .orElseThrow(() -> new AssertionError("ended without the line: " + this));
  }

  public Child awaitReady() {
    readyLine();
    return this;
  }

  public String readyLine() {
    return awaitLine(line -> line.startsWith("ready"));
  }

  /** The address that the ready line names. */
  public String bootstrapServer() {
    Matcher address = ADDRESS.matcher(readyLine());
    assertThat(address.find()).as("an address in %s", this).isTrue();
    return address.group(1);
  }

  /** Waits for the end, which must come with this status. */
  public Child awaitExit(int status) {
    awaitThat(() -> !process.isAlive());
    assertThat(process.exitValue()).as("exit status of %s", this).isEqualTo(status);
    return this;
  }

  private void awaitThat(Callable<Boolean> condition) {
    try {
      await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(20)).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("gave up waiting for " + this, e);
    }
  }

  /** Sends a signal by its name, such as INT or STOP. */
  public Child signal(String name) {
    try {
      Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start();
      assertThat(kill.onExit().join().exitValue()).as("kill -%s of %s", name, this).isZero();
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** SIGTERM, and a clean end. */
  public Child stop() {
    return signal("TERM").awaitExit(0);
  }

  /** SIGKILL, and the end. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** The stack traces of its stream threads. */
  String streamThreads() {
    String jstack = Path.of(System.getProperty("java.home"), "bin", "jstack").toString();
    try (InputStream dump =
        new ProcessBuilder(jstack, Long.toString(process.pid())).start().getInputStream()) {
      return Stream.of(new String(dump.readAllBytes(), StandardCharsets.UTF_8).split("\n\n", -1))
          .filter(thread -> thread.contains("StreamThread"))
          .collect(Collectors.joining("\n"));
    } catch (IOException e) {
      return e.toString();
    }
  }

  @Override
  public String toString() {
    return String.join(" ", command) + "\nstdout: " + tail(out()) + "\nstderr: " + tail(err());
  }

  private static String tail(List<String> lines) {
    String text = String.join("\n", lines);
    return text.substring(Math.max(0, text.length() - 4000));
  }
}
