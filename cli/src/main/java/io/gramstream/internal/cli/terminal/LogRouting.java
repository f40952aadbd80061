package io.gramstream.internal.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.apache.kafka.common.errors.OutOfOrderSequenceException;

/**
 * Routes log records. Gramstream's own go to the terminal as plain lines. Kafka's go to a file, and
 * reach the terminal only if they report an error while a command is running.
 */
public final class LogRouting {
  private static final int FILE_BYTES = 10 << 20;
  private static final int FILES_KEPT = 3;
  private static final Duration REPEAT_AFTER = Duration.ofSeconds(30);
  private static final Formatter FORMAT = new FileFormat();

  private final Logger root = Logger.getLogger("");
  private final Terminal terminal;
  private final Map<String, Instant> lastShown = new ConcurrentHashMap<>();
  private volatile boolean showKafkaErrors;

  private LogRouting(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Takes over the process's logging. */
  public static LogRouting install(Terminal terminal) {
    LogManager.getLogManager().reset();
    LogRouting logs = new LogRouting(terminal);
    logs.root.setLevel(Level.INFO);
    logs.root.addHandler(logs.new TerminalHandler());
    return logs;
  }

  /** Also writes everything to a file, which is rotated. */
  public void copyTo(Path file) {
    try {
      Files.createDirectories(file.toAbsolutePath().getParent());
      String pattern = file.toString().replace("%", "%%");
      Handler handler = new FileHandler(pattern, FILE_BYTES, FILES_KEPT, true);
      handler.setEncoding(UTF_8.name());
      handler.setFormatter(FORMAT);
      root.addHandler(handler);
    } catch (IOException e) {
      terminal.warn("cannot write the log " + file + ": " + e.getMessage());
    }
  }

  /**
   * Shows or hides Kafka's errors. They are hidden while a command starts, when it reports failures
   * itself, and while it stops, when lost connections are expected.
   */
  public void showKafkaErrors(boolean show) {
    showKafkaErrors = show;
  }

  private void show(LogRecord entry) {
    String source = String.valueOf(entry.getLoggerName());
    String message = String.valueOf(FORMAT.formatMessage(entry));
    int level = entry.getLevel().intValue();
    if (source.startsWith("io.gramstream")) {
      if (level >= Level.WARNING.intValue()) {
        terminal.warn(message);
      } else {
        terminal.note(message);
      }
    } else if (showKafkaErrors) {
      if (level >= Level.SEVERE.intValue() && !isOutOfOrderBatch(source, entry)) {
        String cause = entry.getThrown() == null ? "" : " (" + entry.getThrown() + ")";
        warnRateLimited(source, "Kafka: " + (message + cause).replaceAll("\\s+", " "));
      } else if (source.endsWith(".NetworkClient") && message.contains("not be established")) {
        warnRateLimited(source, "a Kafka broker does not answer; trying again");
      }
    }
  }

  /**
   * Whether this is a batch that overtook one being retried. The broker refuses it, and the
   * producer resends both in order; if that fails, the producer reports it.
   */
  private static boolean isOutOfOrderBatch(String source, LogRecord entry) {
    return source.endsWith(".ReplicaManager")
        && entry.getThrown() instanceof OutOfOrderSequenceException;
  }

  private void warnRateLimited(String source, String line) {
    Instant now = Instant.now();
    Instant shown =
        lastShown.merge(
            source, now, (last, next) -> last.plus(REPEAT_AFTER).isAfter(next) ? last : next);
    if (shown.equals(now)) {
      terminal.warn(line);
    }
  }

  private final class TerminalHandler extends Handler {
    @Override
    public void publish(LogRecord entry) {
      show(entry);
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }

  private static final class FileFormat extends Formatter {
    @Override
    public String format(LogRecord entry) {
      StringWriter text = new StringWriter();
      PrintWriter lines = new PrintWriter(text);
      lines.printf(
          "%s %s %s: %s%n",
          entry.getInstant(), entry.getLevel(), entry.getLoggerName(), formatMessage(entry));
      if (entry.getThrown() != null) {
        entry.getThrown().printStackTrace(lines);
      }
      return text.toString();
    }
  }
}
