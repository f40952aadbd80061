package io.gramstream.internal.cli.batch;

import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.cli.options.FailureHandler;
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

/** Runs steps that fail independently, so that one model's failure does not stop the others. */
public final class IsolatedSteps {
  private final Terminal terminal;

  private int status;

  public IsolatedSteps(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Fails on names in the fit keys that match no feature: all rows are read, so none will. */
  public static void requireKnownNames(String model, List<String> messages) {
    if (!messages.isEmpty()) {
      String more = messages.size() == 1 ? "" : " (and " + (messages.size() - 1) + " more)";
      throw CommandException.usage(model + ": " + messages.get(0) + more);
    }
  }

  /** A model's statistics; fails if it has no rows. */
  public static ModelStatistics statistics(BatchAggregator batch) {
    if (batch.rows() == 0) {
      throw CommandException.failed(batch.model().name() + ": there is no usable row to fit");
    }
    return new ModelStatistics(batch.model(), batch.aggregates());
  }

  /** Fits a model's groups, as one step. */
  public void fit(
      ModelStatistics statistics, Consumer<PathRecord> records, Consumer<Iteration> trace) {
    ModelConfig model = statistics.model();
    run(
        model.name(),
        () -> {
          requireKnownNames(model.name(), statistics.unknownNames());
          reportSmallGroups(
              model, statistics.fit(records, trace), statistics.groups().size(), terminal);
        });
  }

  /** Warns of the groups that were too small to fit, and fails if all were. */
  static void reportSmallGroups(ModelConfig model, int small, int groups, Terminal terminal) {
    String reason = " fewer rows than min_rows, which is " + model.limits().minRows();
    if (small == groups) {
      throw CommandException.failed(model.name() + ": nothing is fitted: there are" + reason);
    }
    if (small > 0) {
      terminal.warn(
          model.name() + ": " + NumberFormats.count(small, "group") + " not fitted, with" + reason);
    }
  }

  /** Runs a step and reports its failure, prefixed by {@code name} if it names no model. */
  public void run(String name, Runnable step) {
    try {
      step.run();
    } catch (CommandException e) {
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

  private void report(CommandException problem) {
    status = Math.max(status, new FailureHandler(terminal).report(problem));
  }
}
