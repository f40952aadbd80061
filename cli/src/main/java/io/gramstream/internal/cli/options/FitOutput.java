package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.output.AtomicFile;
import io.gramstream.internal.cli.output.FitSpool;
import io.gramstream.internal.cli.output.PathFormat;
import io.gramstream.internal.cli.output.Precision;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.OutputException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.records.JsonForm;
import io.gramstream.schemas.PathRecord;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where a command's fits go, and their way there. */
public final class FitOutput {
  private final Terminal terminal;
  private final FitSpool toSave = new FitSpool();
  private boolean outlivesStdout;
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
      description = "Of the numbers in --output and --json (default: double).")
  private Precision precision = Precision.DOUBLE;

  public FitOutput(Terminal terminal) {
    this.terminal = terminal;
  }

  /** The file that an option names, once it is known to be writable and none of the others. */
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

  /** Refuses, before the long work, what could not be saved after it. */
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

  /** Notes that the fits also go elsewhere, so that the work must go on if stdout is closed. */
  public void outliveStdout() {
    outlivesStdout = true;
  }

  /** Warns of a fit, prints it and keeps it for the file. */
  public void add(PathRecord fit) {
    FitReport.warnings(fit).forEach(terminal::warn);
    record(fit);
    if (!json) {
      show(FitReport.whole(fit));
    }
  }

  /** The same for a fit that the caller lays out for reading, and whose warnings it gives. */
  public void record(PathRecord fit) {
    PathRecord rounded = precision.round(fit);
    if (output != null) {
      toSave.add(rounded);
    }
    if (json) {
      print(() -> terminal.printJson(JsonForm.write(rounded)));
    }
  }

  /** Prints lines for reading, with a blank one between them and any before. */
  public void show(List<String> lines) {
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
      if (output == null && !outlivesStdout) {
        throw e;
      }
      stdoutFailure = e; // A reader that leaves early must not cost the file.
    }
  }

  private static PathFormat format(Path file) {
    return PathFormat.of(new AtomicFile(file))
        .orElseThrow(
            () ->
                CommandException.usage(
                    "--output " + file + ": end the name in .csv, .avro or .json"));
  }
}
