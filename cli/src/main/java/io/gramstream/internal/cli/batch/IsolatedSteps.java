package io.gramstream.internal.cli.batch;

import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.cli.options.FailureHandler;
import io.gramstream.internal.cli.output.SaveException;
import io.gramstream.internal.cli.statistics.ModelStatistics;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.Iteration;
import io.gramstream.schemas.PathRecord;
import java.util.List;
import java.util.function.Consumer;

/** Steps that fail each on its own: one model's failure does not cost the others their pass. */
public final class IsolatedSteps {
  private final Terminal terminal;
  private final FailureHandler failures;
  private int status;

  public IsolatedSteps(Terminal terminal) {
    this.terminal = terminal;
    failures = new FailureHandler(terminal);
  }

  /** With all the rows in hand, a name in the fit keys that matches nothing is a mistake. */
  public static void refuseUnknown(String model, List<String> sentences) {
    if (!sentences.isEmpty()) {
      String more = sentences.size() == 1 ? "" : " (and " + (sentences.size() - 1) + " more)";
      throw CommandException.usage(model + ": " + sentences.get(0) + more);
    }
  }

  /** The tallies of a model that has some. */
  public static ModelStatistics statistics(BatchAggregator batch) {
    if (batch.rows() == 0) {
      throw CommandException.failed(batch.model().name() + ": there is no usable row to fit");
    }
    return new ModelStatistics(batch.model(), batch.tallies());
  }

  /** Fits a model's groups, as one step. */
  public void fit(ModelStatistics statistics, Consumer<PathRecord> records) {
    fit(statistics, records, iteration -> {});
  }

  public void fit(
      ModelStatistics statistics, Consumer<PathRecord> records, Consumer<Iteration> trace) {
    ModelConfig model = statistics.model();
    run(
        model.name(),
        () -> {
          refuseUnknown(model.name(), statistics.unknownNames());
          reportSmall(model, statistics.fit(records, trace), statistics.tallies().size(), terminal);
        });
  }

  /** Warns of the groups that were too small to fit, and fails if all were. */
  static void reportSmall(ModelConfig model, int small, int groups, Terminal terminal) {
    String few = " fewer rows than min_rows, which is " + model.guards().minRows();
    if (small == groups) {
      throw CommandException.failed(model.name() + ": nothing is fitted: there are" + few);
    }
    if (small > 0) {
      terminal.warn(
          model.name() + ": " + NumberFormats.count(small, "group") + " not fitted, with" + few);
    }
  }

  /** Runs a step, and reports its failure, under this name if it has none. */
  public void run(String name, Runnable step) {
    try {
      step.run();
    } catch (CommandException | SaveException e) {
      report(e);
    } catch (FitOptionException e) {
      report(CommandException.usage(name + ": " + e.getMessage()));
    } catch (StateLimitException e) {
      report(CommandException.failed(name + ": " + e.getMessage()));
    }
  }

  /** The exit status of the worst failure so far. */
  public int status() {
    return status;
  }

  private void report(RuntimeException problem) {
    status = Math.max(status, failures.report(problem));
  }
}
