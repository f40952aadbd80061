package io.gramstream.internal.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.Writer;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Results go to stdout and all else to stderr, both in UTF-8 whatever the locale. */
public final class Terminal {
  /** Control characters, and those that reorder or break a line. */
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\u202A-\\u202E\\u2066-\\u2069]");

  private static final String ERASE_TO_END = "\033[K";

  private final OutputStream out;
  private final PrintStream err;
  private final boolean interactive;
  private boolean statusShown;

  public Terminal(OutputStream out, OutputStream err) {
    this(out, err, false);
  }

  /** {@code interactive} says that stderr is a terminal, on which a line can be overwritten. */
  Terminal(OutputStream out, OutputStream err, boolean interactive) {
    this.interactive = interactive;
    this.out = out;
    this.err = new PrintStream(err, true, UTF_8);
  }

  /** This process's own streams. */
  public static Terminal system() {
    // System.out would hide a closed pipe and a full disk.
    return new Terminal(
        new FileOutputStream(FileDescriptor.out),
        stderr(),
        Boolean.getBoolean("gramstream.terminal"));
  }

  /** Stderr, or the stream that the launcher names to bypass its filter of stderr. */
  private static OutputStream stderr() {
    String bypass = System.getProperty("gramstream.stderr");
    if (bypass == null) {
      return new FileOutputStream(FileDescriptor.err);
    }
    try {
      return bypass.equals("stdout")
          ? new FileOutputStream(FileDescriptor.out)
          : new FileOutputStream(bypass, true);
    } catch (FileNotFoundException e) {
      return new FileOutputStream(FileDescriptor.err); // Another user's terminal, as after su.
    }
  }

  /** Closes stderr and waits for the launcher's filter, so that all is written at the exit. */
  public static void drainStderr() {
    Long filter = Long.getLong("gramstream.stderr.filter");
    if (filter != null) {
      new PrintStream(new FileOutputStream(FileDescriptor.err), false, UTF_8).close();
      ProcessHandle.of(filter)
          .ifPresent(cat -> cat.onExit().completeOnTimeout(cat, 5, TimeUnit.SECONDS).join());
    }
  }

  /** Replaces the characters that could move the cursor or break the line. */
  public static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("?");
  }

  public void print(String line) {
    print(List.of(line));
  }

  /** Prints lines of the result. */
  public void print(List<String> lines) {
    StringBuilder text = new StringBuilder();
    lines.forEach(line -> text.append(printable(line)).append('\n'));
    printExactly(text.toString());
  }

  /** Prints a line of JSON as it is, since JSON has its own escapes. */
  public void printJson(String json) {
    printExactly(json + "\n");
  }

  /** Prints text as it is, for a format that has its own escapes. */
  public void printExactly(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    put(bytes, 0, bytes.length);
  }

  /** Stdout for such text in bulk. It throws {@link OutputException}, and never closes stdout. */
  public Writer rawWriter() {
    OutputStream unchecked =
        new OutputStream() {
          @Override
          public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) {
            put(bytes, offset, length);
          }
        };
    return new OutputStreamWriter(unchecked, UTF_8);
  }

  private void put(byte[] bytes, int offset, int length) {
    showStatus("");
    try {
      out.write(bytes, offset, length);
      out.flush();
    } catch (IOException e) {
      throw new OutputException(e);
    }
  }

  /** Prints a line on stderr. */
  public synchronized void note(String line) {
    showStatus("");
    err.println(printable(line));
  }

  /** Starts a progress line for work of this many units; a negative total is unknown. */
  public Progress progress(String work, long total, String unit) {
    return new Progress(work, total, unit, System::nanoTime, this::showStatus);
  }

  /** Shows a status line until the next output replaces it; empty text erases it. */
  synchronized void showStatus(String line) {
    if (interactive && (statusShown || !line.isEmpty())) {
      err.print("\r" + printable(line) + ERASE_TO_END);
      err.flush();
      statusShown = !line.isEmpty();
    }
  }

  /** Prints a problem that does not end the command. */
  public void warn(String line) {
    note("warning: " + line);
  }

  /** Warns of {@code count} cases, if there are any, and lists the first few. */
  public void warnWithExamples(String line, long count, List<String> examples) {
    if (count > 0) {
      warn(line);
      examples.forEach(example -> note("  " + example));
    }
    if (count > examples.size()) {
      note("  and " + NumberFormats.whole(count - examples.size()) + " more");
    }
  }

  public void error(String line) {
    note("gramstream: " + line);
  }

  /** Raw stdout, for text that holds no user data. */
  public OutputStream out() {
    return out;
  }

  /** Raw stderr, for text that holds no user data. */
  public PrintStream err() {
    return err;
  }
}
