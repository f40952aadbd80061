package io.gramstream.internal.cli.options;

import io.gramstream.family.Family;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.path.Iteration;
import java.util.Locale;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The option that prints a fit's iterations. */
public final class TraceOption {
  private static final String HEADER_FORMAT = "%12s %9s %22s %9s %9s %9s";

  @Option(
      names = "--trace",
      order = 21,
      description = "Print each iteration of a fit that is not gaussian, on stderr.")
  private boolean trace;

  /** The listener for one model's iterations. Prints the table's header. */
  public Consumer<Iteration> listener(ModelConfig model, Terminal terminal) {
    if (!trace) {
      return iteration -> {};
    }
    boolean gaussian = model.accumulation().rowSpec().family() == Family.GAUSSIAN;
    terminal.note(model.name() + (gaussian ? ": a gaussian fit has no iterations to trace" : ":"));
    if (!gaussian) {
      terminal.note(
          HEADER_FORMAT.formatted(
              "lambda", "iteration", "objective", "gradient", "step", "seconds"));
    }
    return at -> terminal.note(line(at));
  }

  private static String line(Iteration at) {
    double seconds = (double) at.elapsed().toNanos() / 1e9;
    Object[] cells = {at.lambda(), at.number(), at.objective(), at.gradient(), at.step(), seconds};
    return String.format(Locale.ROOT, "%12.6g %9d %22.15g %9.2e %9.3g %9.3f", cells);
  }
}
