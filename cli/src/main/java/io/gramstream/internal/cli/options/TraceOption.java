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
  private static final String LINE = "%12s %9s %22s %9s %9s %9s";

  @Option(
      names = "--trace",
      order = 21,
      description = "Print each iteration of a binomial or Poisson fit, on stderr.")
  private boolean trace;

  /** What hears of one model's iterations. */
  public Consumer<Iteration> of(ModelConfig model, Terminal terminal) {
    if (!trace) {
      return iteration -> {};
    }
    boolean gaussian = model.accumulation().design().family() == Family.GAUSSIAN;
    terminal.note(model.name() + (gaussian ? ": a gaussian fit has no iterations to trace" : ":"));
    if (!gaussian) {
      terminal.note(
          LINE.formatted("lambda", "iteration", "objective", "gradient", "step", "seconds"));
    }
    return at ->
        terminal.note(
            String.format(
                Locale.ROOT,
                "%12.6g %9d %22.15g %9.2e %9.3g %9.3f",
                at.lambda(),
                at.number(),
                at.objective(),
                at.gradient(),
                at.step(),
                (double) at.elapsed().toNanos() / 1e9));
  }
}
