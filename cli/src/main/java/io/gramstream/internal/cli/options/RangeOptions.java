package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.Durations;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.history.backtest.HalfLifeVariant;
import io.gramstream.internal.history.backtest.HeapBudget;
import io.gramstream.internal.history.backtest.PeriodAggregator;
import io.gramstream.internal.history.backtest.Timeline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of {@code backfit} that set its range of rows and its backtest. */
public final class RangeOptions {
  @Option(
      names = "--from",
      order = 2,
      paramLabel = "TIME|OFFSETS",
      description = "Start at this event time, offset, or offsets like 0:5000,1:4200.")
  private RangeBound from = RangeBound.OPEN;

  @Option(
      names = "--to",
      order = 3,
      paramLabel = "TIME|OFFSETS",
      description = "End before this event time or these offsets.")
  private RangeBound to = RangeBound.OPEN;

  @Option(
      names = "--every",
      order = 4,
      paramLabel = "LENGTH",
      description =
          "A walk-forward backtest: fit after each period this long, and score on the next.")
  private Duration every = Duration.ZERO;

  @Option(
      names = "--half-life",
      order = 5,
      split = ",",
      paramLabel = "LENGTH",
      converter = HalfLifeConverter.class,
      description = "Compare these half-lives, such as 30d,365d,none.")
  private List<Duration> halfLives = new ArrayList<>();

  public RangeBound from() {
    return from;
  }

  public RangeBound to() {
    return to;
  }

  public Timeline timeline() {
    return new Timeline(
        from.timeOr(Timeline.NO_START), to.timeOr(Timeline.NO_END), every.toMillis());
  }

  /** A factory of each model's aggregator. They share one heap budget. */
  public Function<ModelConfig, PeriodAggregator> aggregatorFactory() {
    Timeline timeline = timeline();
    if (timeline.from() >= timeline.to()) {
      throw CommandException.usage("--from must be before --to");
    }
    HeapBudget budget = HeapBudget.ofThisJvm();
    return model -> new PeriodAggregator(model, timeline, halfLives, budget);
  }

  /** Rejects what files cannot give: offsets, and event times for a model without {@code time}. */
  public void checkForFiles(ModelConfig model) {
    if (!from.offsets().isEmpty() || !to.offsets().isEmpty()) {
      throw CommandException.usage(
          "files have no offsets; give --from and --to as times, such as 2025-03-01");
    }
    boolean needsTimes = timeline().needsTimes() || !halfLives.isEmpty();
    if (needsTimes && model.accumulation().groupTimeFold().time() == null) {
      throw CommandException.usage(
          model.name()
              + ": rows of a file have no timestamp, so --from, --to, --every and --half-life need"
              + " the model's key 'time'");
    }
  }

  /** Converts a duration, with {@code none} as zero. */
  static final class HalfLifeConverter implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return text.strip().equalsIgnoreCase(HalfLifeVariant.NONE)
          ? Duration.ZERO
          : Durations.parse(text)
              .orElseThrow(
                  () -> new TypeConversionException("expected none, or " + Durations.EXPECTED));
    }
  }
}
