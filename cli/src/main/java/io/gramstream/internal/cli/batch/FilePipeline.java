package io.gramstream.internal.cli.batch;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.counts.CauseCounts;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.engine.counts.EventSummary;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.path.Updates;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Feeds the rows of files into one model's row pipeline. */
public final class FilePipeline<S extends RowSink> {
  private static final int MAX_TOTAL_WARNINGS = 5;

  private final Function<ModelConfig, S> newSink;
  private final boolean strict;

  private final Event event = new Event();
  private ModelConfig model;
  private boolean finished;
  private @Nullable S sink;
  private @Nullable RowPipeline pipeline;
  private @Nullable SmallTimes smallTimes;
  private @Nullable TotalRows totalRows;
  private final List<String> dotWarnings = new ArrayList<>();
  private final List<String> totalWarnings = new ArrayList<>();

  /** The sink is created at the first file, whose columns expand any dot in the formula. */
  public FilePipeline(ModelConfig model, boolean strict, Function<ModelConfig, S> newSink) {
    requireTimes(model);
    this.model = model;
    this.strict = strict;
    this.newSink = newSink;
  }

  /** Rejects a model that would take its event time from Kafka's timestamp, which files lack. */
  public static void requireTimes(ModelConfig model) {
    if (!model.accumulation().decayAndWindow().equals(DecayAndWindow.NONE)
        && model.accumulation().groupTimeFold().time() == null) {
      throw CommandException.usage(
          model.name() + ": rows of a file have no timestamp, so half_life and window need 'time'");
    }
  }

  /** Passes each row of a source to every pipeline. */
  public static void read(RowSource rows, List<? extends FilePipeline<?>> pipelines) {
    List<Runnable> readers =
        pipelines.stream().map((FilePipeline<?> pipeline) -> pipeline.reader(rows)).toList();
    while (rows.next()) {
      for (Runnable reader : readers) {
        reader.run();
      }
    }
  }

  /** The model, with the first file's columns for any dot in its formula. */
  public ModelConfig model() {
    return model;
  }

  /** Ends the input, and returns the sink of the rows. A file must have been read. */
  public S sink() {
    finish();
    return Objects.requireNonNull(sink);
  }

  /** Prints what became of the rows, and returns what the model's fits say of that. */
  public EventSummary report(Terminal terminal) {
    EventCounts counts = finish();
    Stream.of(
            dotWarnings.stream(),
            totalWarnings.stream(),
            Objects.requireNonNull(smallTimes).warning().stream())
        .flatMap(Function.identity())
        .forEach(warning -> terminal.warn(model.name() + ": " + warning));
    EventCountsReport.printOfFiles(model.name(), counts, terminal);
    return counts.summary();
  }

  private EventCounts finish() {
    RowPipeline ended = Objects.requireNonNull(pipeline);
    if (!finished) {
      finished = true;
      endFile();
      try {
        ended.finish();
      } catch (StateLimitException e) {
        throw tooWide(model.name(), e);
      }
      CauseCounts refused = ended.counts().dropped().get("refused");
      if (strict && refused != null && refused.total() > 0) {
        throw leftOut(model.name(), refused.commonest().get(0).example());
      }
    }
    return ended.counts();
  }

  private static CommandException leftOut(String place, String cause) {
    return CommandException.failed(
        place + ": " + cause + "; --strict allows no row to be left out");
  }

  /** Binds the model's fields to a source. Each run of the result processes the current row. */
  private Runnable reader(RowSource source) {
    RowSource rows = source.unwrapped(model.accumulation().envelope());
    if (pipeline == null) {
      model = DotColumns.expand(model, rows, dotWarnings::add);
      sink = newSink.apply(model);
      pipeline = RowPipeline.ofFiles(model, event, sink);
      smallTimes = new SmallTimes(model, event);
    }
    endFile();
    // With groups, totals fall into a group of their own, and do no harm.
    boolean grouped = !model.accumulation().groupTimeFold().groupBy().isEmpty();
    totalRows = grouped ? null : new TotalRows(event, rows::location);
    RowPipeline into = pipeline;
    into.locateFileRows(rows::location);
    EventBinding binding = rows.bind(event);
    return () -> accept(binding.fill(), into, rows);
  }

  private void endFile() {
    if (totalRows != null && totalWarnings.size() < MAX_TOTAL_WARNINGS) {
      totalRows.warning().ifPresent(totalWarnings::add);
    }
  }

  private void accept(RowOutcome filled, RowPipeline into, RowSource row) {
    RowOutcome outcome;
    try {
      outcome = into.acceptFileRow(filled);
    } catch (StateLimitException e) {
      throw tooWide(row.location() + ": " + model.name(), e);
    }
    if (outcome.isAccepted()) {
      Objects.requireNonNull(smallTimes).accept();
    }
    if (totalRows != null
        && filled.isAccepted()
        && outcome.status() != RowOutcome.Status.FILTERED) {
      totalRows.accept(outcome.isAccepted());
    }
    if (strict && !outcome.isAccepted() && outcome.status() != RowOutcome.Status.FILTERED) {
      throw leftOut(row.location(), outcome.cause());
    }
  }

  private CommandException tooWide(String place, StateLimitException e) {
    String remedy =
        model.fit().updates() == Updates.NAIVE
                || model.accumulation().rowSpec().family() != Family.GAUSSIAN
            ? ""
            : "; 'method: cd' with 'updates: naive' takes more";
    return CommandException.failed(
        place
            + ": "
            + e.getMessage()
            + (dotWarnings.isEmpty() ? remedy : "; " + dotWarnings.get(0)));
  }
}
