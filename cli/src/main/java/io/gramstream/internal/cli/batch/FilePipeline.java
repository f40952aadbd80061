package io.gramstream.internal.cli.batch;

import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.pipeline.DroppedRows;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.path.Updates;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One model's way through the rows of files, with an account of those that it leaves out. */
public final class FilePipeline<S extends RowSink> {
  private final Function<ModelConfig, S> newSink;
  private final boolean strict;
  private final DroppedRows omissions = new DroppedRows();
  private final Event event = new Event();
  private ModelConfig model;
  private @Nullable S sink;
  private @Nullable RowPipeline feed;

  /** A feed into a sink that is made once the first file has spelled out the model's dot. */
  public FilePipeline(ModelConfig model, boolean strict, Function<ModelConfig, S> newSink) {
    requireTimes(model);
    this.model = model;
    this.strict = strict;
    this.newSink = newSink;
  }

  /** Refuses a model that needs a time, and would take it from a record's timestamp. */
  public static void requireTimes(ModelConfig model) {
    if (!model.accumulation().ageing().equals(DecayAndWindow.NONE)
        && model.accumulation().placement().time() == null) {
      throw CommandException.usage(
          model.name() + ": rows of a file have no timestamp, so half_life and window need 'time'");
    }
  }

  /** Gives each row of a source to every feed. */
  public static void read(RowSource rows, List<? extends FilePipeline<?>> feeds) {
    List<Runnable> readers =
        feeds.stream().map((FilePipeline<?> feed) -> feed.reader(rows)).toList();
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

  /** Where the rows have gone. Only after the first file. */
  public S sink() {
    return Objects.requireNonNull(sink);
  }

  public DroppedRows omissions() {
    return omissions;
  }

  /** Finds the model's fields in a source; each run of the result takes the current row. */
  private Runnable reader(RowSource rows) {
    if (feed == null) {
      model = DotColumns.spellOut(model, rows);
      sink = newSink.apply(model);
      feed = new RowPipeline(model, event, sink);
    }
    RowPipeline into = feed;
    EventBinding binding = rows.bind(event);
    return () -> accept(binding.fill(), into, rows);
  }

  private void accept(RowOutcome filled, RowPipeline into, RowSource row) {
    RowOutcome outcome;
    try {
      outcome = into.acceptFileRow(filled);
    } catch (StateLimitException e) {
      throw tooWide(row.place() + ": " + model.name(), e);
    }
    if (outcome.isAccepted()) {
      return;
    }
    if (strict) {
      throw CommandException.failed(
          row.place() + ": " + outcome.cause() + "; --strict allows no row to be left out");
    }
    omissions.add(row::place, outcome);
  }

  private CommandException tooWide(String place, StateLimitException e) {
    String way =
        model.fit().updates() == Updates.NAIVE
            ? ""
            : "; 'method: cd' with 'updates: naive' takes more";
    return CommandException.failed(place + ": " + e.getMessage() + way);
  }
}
