package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.output.AtomicFile;
import io.gramstream.internal.cli.output.FitSpool;
import io.gramstream.internal.cli.output.PathFormat;
import io.gramstream.internal.cli.output.Precision;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.output.WholeFits;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.OutputException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.counts.EventSummary;
import io.gramstream.internal.engine.fit.PathRecords;
import io.gramstream.records.JsonForm;
import io.gramstream.schemas.PathRecord;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where a command's fits go, and the writing of them to stdout and a file. */
public final class FitOutput {
  private final Terminal terminal;
  private final FitSpool toSave = new FitSpool();
  private final WholeFits toReport = new WholeFits(this::report);
  private boolean survivesClosedStdout;
  private boolean printed;
  private @Nullable OutputException stdoutFailure;

  @Option(
      names = "--json",
      order = 31,
      description = "Print each whole path record, as a line of JSON.")
  private boolean json;

  @Option(
      names = "--output",
      order = 32,
      paramLabel = "FILE",
      description = "Also save the paths, as .csv, .avro or .json (lines).")
  private @Nullable Path output;

  @Option(
      names = "--precision",
      order = 33,
      paramLabel = "single|double",
      description = "The precision of numbers in --output and --json (default: double).")
  private Precision precision = Precision.DOUBLE;

  public FitOutput(Terminal terminal) {
    this.terminal = terminal;
  }

  /** The file that an option names, checked to be writable and to be none of {@code others}. */
  public static AtomicFile destination(String option, Path file, List<Path> others) {
    AtomicFile destination = new AtomicFile(file);
    for (Path other : others) {
      if (destination.replaces(other)) {
        throw CommandException.usage(
            option + " would overwrite " + other + ", which this command also uses");
      }
    }
    destination.check();
    return destination;
  }

  /**
   * Checks the options before the long work, so that its result can be saved.
   *
   * @param others files that the command uses, which must not be overwritten
   */
  public void check(List<Path> others) {
    if (output != null) {
      format(output);
      destination("--output", output, others);
    } else if (precision == Precision.SINGLE && !json) {
      throw CommandException.usage("--precision goes with --output or --json");
    }
  }

  public boolean isJson() {
    return json;
  }

  /** Keeps going if stdout is closed, because the fits also go elsewhere. */
  public void surviveClosedStdout() {
    survivesClosedStdout = true;
  }

  /** Keeps a record for the file, and prints its fit and the warnings once it has every class. */
  public void add(PathRecord fit) {
    add(fit, EventSummary.NONE);
  }

  /** The same, with its model's events in the record. The caller has printed their warnings. */
  public void add(PathRecord fit, EventSummary events) {
    addRecordOnly(PathRecords.withEvents(fit, events));
    toReport.accept(fit);
  }

  private void report(WholeFit fit) {
    FitReport.warnings(fit.joined()).forEach(terminal::warn);
    if (!json) {
      printBlock(FitReport.lines(fit));
    }
  }

  /** As {@link #add}, for a fit whose table and warnings the caller prints. */
  public void addRecordOnly(PathRecord fit) {
    PathRecord rounded = precision.round(fit);
    if (output != null) {
      toSave.add(rounded);
    }
    if (json) {
      print(() -> terminal.printJson(JsonForm.write(rounded)));
    }
  }

  /** Prints a block of text, with a blank line after any earlier block. */
  public void printBlock(List<String> lines) {
    if (printed) {
      print(() -> terminal.print(""));
    }
    printed = true;
    print(() -> terminal.print(lines));
  }

  /** Writes the file, if there is a fit for it. */
  public void finish() {
    try (toSave) {
      if (output != null && !toSave.isEmpty()) {
        PathFormat format = format(output);
        new AtomicFile(output).write(out -> format.write(toSave, precision, out));
      }
    }
    if (stdoutFailure != null) {
      throw stdoutFailure;
    }
  }

  private void print(Runnable printing) {
    try {
      printing.run();
    } catch (OutputException e) {
      if (output == null && !survivesClosedStdout) {
        throw e;
      }
      stdoutFailure = e; // Thrown by finish, once the file is written.
    }
  }

  private static PathFormat format(Path file) {
    String unknown = "--output " + file + ": end the name in .csv, .avro or .json";
    return PathFormat.of(new AtomicFile(file)).orElseThrow(() -> CommandException.usage(unknown));
  }
}
