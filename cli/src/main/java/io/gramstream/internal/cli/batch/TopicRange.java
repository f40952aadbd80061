package io.gramstream.internal.cli.batch;

import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.cli.options.RangeOptions;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Progress;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.registry.EventDecoders;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.history.backtest.PeriodAggregator;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.internal.history.replay.ReplayPipeline;
import io.gramstream.internal.history.replay.TopicReplay;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Replays the part of a topic that a backfit asks for, and says what of it is gone. */
public final class TopicRange {
  private final ClusterAdmin cluster;
  private final String topic;
  private final RangeOptions range;
  private final Terminal terminal;
  private final List<OffsetRange> retained;

  public TopicRange(ClusterAdmin cluster, String topic, RangeOptions range, Terminal terminal) {
    this.cluster = cluster;
    this.topic = topic;
    this.range = range;
    this.terminal = terminal;
    retained = TopicReplay.retained(cluster, topic);
    range.from().check("--from", topic, retained.size());
    range.to().check("--to", topic, retained.size());
  }

  /** The rows of each of these models, which all read the topic. */
  public List<PeriodAggregator> read(
      List<ModelConfig> models,
      EventDecoders decoders,
      Function<ModelConfig, PeriodAggregator> newPeriods) {
    Map<Integer, Long> skipped = firstInTime(models);
    List<OffsetRange> stretches = retained.stream().map(held -> wanted(held, skipped)).toList();
    List<ReplayPipeline.Share<PeriodAggregator>> shares;
    long offsets = stretches.stream().mapToLong(OffsetRange::length).sum();
    try (Progress progress = terminal.progress("replaying " + topic, offsets, "offsets")) {
      List<ReplayPipeline<PeriodAggregator>> feeds =
          new TopicReplay(cluster, topic, progress::advance)
              .run(stretches, () -> new ReplayPipeline<>(models, decoders, newPeriods));
      shares = ReplayPipeline.combine(feeds, PeriodAggregator::take);
    } catch (StateLimitException e) {
      throw CommandException.failed(topic + ": " + e.getMessage());
    }
    for (ReplayPipeline.Share<PeriodAggregator> share : shares) {
      DroppedRowsReport.report(share.model().name(), share.omissions(), terminal);
      warnOfDeleted(share.sink(), skipped);
    }
    return shares.stream().map(ReplayPipeline.Share::sink).toList();
  }

  private OffsetRange wanted(OffsetRange held, Map<Integer, Long> skipped) {
    int partition = held.partition();
    long from = range.from().offsetOr(partition, skipped.getOrDefault(partition, 0L));
    return new OffsetRange(partition, Math.max(from, held.from()), held.to())
        .before(range.to().offsetOr(partition, held.to()));
  }

  /** Where rows have their records' times, the broker knows how many to pass over. */
  private Map<Integer, Long> firstInTime(List<ModelConfig> models) {
    long from = range.timeline().from();
    boolean stamped = models.stream().allMatch(m -> m.accumulation().placement().time() == null);
    return stamped && from > 0 ? TopicReplay.firstAt(cluster, topic, retained, from) : Map.of();
  }

  /** A partition that still has a row from before the range is taken to have all of the range. */
  private void warnOfDeleted(PeriodAggregator rows, Map<Integer, Long> skipped) {
    List<OffsetRange> gone = new ArrayList<>();
    for (OffsetRange held : retained) {
      int partition = held.partition();
      OffsetRange lost =
          new OffsetRange(partition, range.from().offsetOr(partition, 0), held.from())
              .before(range.to().offsetOr(partition, held.to()));
      boolean reachesBack =
          rows.reachesBack(partition) || skipped.getOrDefault(partition, 0L) > held.from();
      if (lost.length() > 0 && !reachesBack) {
        gone.add(lost);
      }
    }
    if (!gone.isEmpty()) {
      boolean timed = range.from().time() != Times.NONE || range.to().time() != Times.NONE;
      terminal.warn(
          "%s: %s have been deleted, so the fits %s some rows of the range"
              .formatted(
                  rows.model().name(),
                  OffsetRange.describe(topic, gone),
                  timed ? "may lack" : "lack"));
    }
  }
}
