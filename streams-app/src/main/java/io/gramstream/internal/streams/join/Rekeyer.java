package io.gramstream.internal.streams.join;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ProgressRecords;
import io.gramstream.internal.streams.stage.ReloadingStage;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.state.CaughtUpMarks;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/**
 * The stage in front of the join. It runs in each pre-aggregation task, on that task's store, and
 * sends the events and labels of its partitions to the join's tasks by their ids.
 */
public final class Rekeyer implements Stage<byte[]> {
  private final ProcessorContext<byte[], RoutedValue> context;
  private final String commandsTopic;
  private final HealthProblems.Scope problems;
  private final CaughtUpMarks marks;
  private final List<SideForwarder> sides = new ArrayList<>();
  private final List<JoinCounts> counts = new ArrayList<>();
  private final List<CatchingUp> behind = new ArrayList<>();

  private record CatchingUp(String id, long since, List<SideForwarder> sides) {}

  /** The stage for whichever joins the application has. */
  public static Stage<byte[]> start(
      ProcessorContext<byte[], RoutedValue> context,
      Topics topics,
      TopicLayout layout,
      StageServices services) {
    return new ReloadingStage<>(
        services.cluster(), catalog -> new Rekeyer(context, topics, catalog, layout, services));
  }

  /** Restores from the state store. */
  private Rekeyer(
      ProcessorContext<byte[], RoutedValue> context,
      Topics topics,
      Catalog catalog,
      TopicLayout layout,
      StageServices services) {
    this.context = context;
    commandsTopic = topics.commands();
    problems = services.problems().open(HealthProblems.ProblemKind.PARTITION);
    marks = CaughtUpMarks.ofJoins(context.getStateStore(PreAggregator.STORE));
    for (Generation join : catalog.joins()) {
      ModelConfig model = join.joinModel();
      JoinCounts ofModel =
          new JoinCounts(context, JoinCounts.Counter.REKEY, model, layout, services);
      counts.add(ofModel);
      long since = join.stored().getJoin().getSince();
      boolean isBehind = !marks.has(model.id(), since);
      List<SideForwarder> both =
          Stream.of(false, true)
              .map(
                  isLabel ->
                      new SideForwarder(
                          context, join, isLabel, isBehind, ofModel, services, problems))
              .toList();
      sides.addAll(both);
      if (isBehind) {
        behind.add(new CatchingUp(model.id(), since, both));
      }
    }
  }

  @Override
  public void process(Record<byte[], byte[]> record, long now) {
    RecordMetadata at = context.recordMetadata().orElseThrow();
    for (SideForwarder side : sides) {
      side.process(record, at, now);
    }
    if (at.topic().equals(commandsTopic) && ProgressRecords.polledRevision(record) >= 0) {
      context.forward(Joiner.poll(now));
    }
  }

  @Override
  public void punctuate(long now) {
    sides.forEach(side -> side.punctuate(now));
    counts.forEach(each -> each.punctuate(now));
    for (CatchingUp join : List.copyOf(behind)) {
      if (join.sides().stream().noneMatch(SideForwarder::isBehind)) {
        marks.add(join.id(), join.since());
        behind.remove(join);
      }
    }
  }

  @Override
  public long nextPunctuation(long now) {
    long next = Long.MAX_VALUE;
    for (SideForwarder side : sides) {
      next = Math.min(next, side.nextDue());
    }
    for (JoinCounts each : counts) {
      next = Math.min(next, each.nextDue());
    }
    return next;
  }

  @Override
  public void close() {
    problems.close();
    sides.forEach(SideForwarder::close);
  }
}
