package io.gramstream.internal.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.Writer;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;
import java.util.List;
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

  /** {@code interactive} says that stderr is a terminal, where a line can be written over. */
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
        new FileOutputStream(stderr()),
        Boolean.getBoolean("gramstream.terminal"));
  }

  /** The launcher filters descriptor 2, and says which descriptor is the user's own stderr. */
  private static FileDescriptor stderr() {
    Integer number = Integer.getInteger("gramstream.stderr");
    if (number == null) {
      return FileDescriptor.err;
    }
    try {
      Constructor<FileDescriptor> byNumber = FileDescriptor.class.getDeclaredConstructor(int.class);
      byNumber.setAccessible(true);
      return byNumber.newInstance(number);
    } catch (ReflectiveOperationException | InaccessibleObjectException e) {
      return FileDescriptor.err; // Lines still arrive, by way of the filter.
    }
  }

  /** Text that cannot move the cursor or break the line that it is in. */
  public static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("?");
  }

  /** Prints a line of the result. */
  public void print(String line) {
    print(List.of(line));
  }

  /** Prints lines of the result. */
  public void print(List<String> lines) {
    StringBuilder text = new StringBuilder();
    lines.forEach(line -> text.append(printable(line)).append('\n'));
    printExactly(text.toString());
  }

  /** Prints a line of JSON, whose own escapes keep users' text exact. */
  public void printJson(String json) {
    printExactly(json + "\n");
  }

  /** Prints text of a format that has its own escapes. */
  public void printExactly(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    put(bytes, 0, bytes.length);
  }

  /** Stdout for such text in bulk. It throws {@link OutputException}, and never closes stdout. */
  public Writer data() {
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

  /** Tells the user something that is not the result. */
  public synchronized void note(String line) {
    showStatus("");
    err.println(printable(line));
  }

  /** Starts to show the progress of work that has this many units; a negative total is unknown. */
  public Progress progress(String work, long total, String unit) {
    return new ProgressLine(work, total, unit, System::nanoTime, this::showStatus);
  }

  /** Shows a line until the next output takes its place; empty text takes it away. */
  synchronized void showStatus(String line) {
    if (interactive && (statusShown || !line.isEmpty())) {
      err.print("\r" + printable(line) + ERASE_TO_END);
      err.flush();
      statusShown = !line.isEmpty();
    }
  }

  /** Tells the user of a problem that the command outlives. */
  public void warn(String line) {
    note("warning: " + line);
  }

  /** Stdout, for text that is not the user's own. */
  public OutputStream out() {
    return out;
  }

  /** Stderr, for text that is not the user's own. */
  public PrintStream err() {
    return err;
  }
}
