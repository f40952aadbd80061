package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.RevisionEditor;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.join.Joiner;
import io.gramstream.internal.streams.join.Rekeyer;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** The two stages of a join, as tasks that commit and abort their transactions on demand. */
final class JoinRig {
  static final int EVENT_PARTITIONS = 3;
  static final int LABEL_PARTITIONS = 2;
  private static final int JOIN_PARTITIONS = 2;
  private static final String REPARTITION = "repartition";

  /** What has been committed to the joined topics and the dead-letter topic. */
  final List<Record<byte[], RoutedValue>> rows = new ArrayList<>();

  final List<Record<byte[], RoutedValue>> rejected = new ArrayList<>();

  final List<Task> tasks = new ArrayList<>();

  /** The number of records that have been committed to any topic. */
  long written;

  long now;

  private final Map<TopicPartition, List<Record<byte[], byte[]>>> logs = new HashMap<>();
  private final Map<String, byte[]> reports = new HashMap<>();
  private final ModelConfig model;
  final TestCluster cluster = new TestCluster(partition -> log(partition).size());
  private final Catalog first;

  /** A task, with its open transaction. */
  final class Task {
    final TestTask<byte[], RoutedValue> stage;
    final List<TopicPartition> inputs;
    private Map<TopicPartition, Integer> offsets = new HashMap<>();
    private Map<TopicPartition, Integer> committedOffsets = Map.of();
    private Map<String, byte[]> committedStore = Map.of();

    private Task(
        String store,
        int partition,
        List<String> topics,
        Function<ProcessorContext<byte[], RoutedValue>, Stage<byte[]>> start) {
      stage = new TestTask<>(store, partition, () -> now, start);
      inputs = topics.stream().map(topic -> new TopicPartition(topic, partition)).toList();
    }

    void read(TopicPartition input, int records) {
      int offset = offsets.getOrDefault(input, 0);
      int end = (int) Math.min(log(input).size(), (long) offset + records);
      for (; offset < end; offset++) {
        stage.process(input.topic(), offset, log(input).get(offset));
      }
      offsets.put(input, offset);
    }

    void commit() {
      stage.takeForwarded().forEach(JoinRig.this::write);
      committedOffsets = Map.copyOf(offsets);
      committedStore = stage.contents();
    }

    void abort() {
      offsets = new HashMap<>(committedOffsets);
      stage.rollBack(committedStore);
    }

    /** Aborts, and reads its topics from their beginning, as when a model is added. */
    void rewind() {
      committedOffsets = Map.of();
      abort();
    }
  }

  /** The model reads the topics {@code events} and {@code labels}. */
  JoinRig(String yaml, long now) {
    this.now = now;
    cluster.run(ModelFile.parse(yaml, "test"));
    first = cluster.catalog;
    model = first.running().get(0).model();
    cluster.clock = () -> this.now;
    cluster.partitionsByTopic.putAll(
        Map.of("events", EVENT_PARTITIONS, "labels", LABEL_PARTITIONS));
    StageServices services =
        new StageServices(
            cluster,
            new OffsetGaps(),
            new HealthProblems(),
            new Pacer(() -> 0),
            name -> ModelMetrics.NONE);
    TopicLayout layout = new TopicLayout(JOIN_PARTITIONS, 1000, 1000, true, true, true);
    for (int p = 0; p < EVENT_PARTITIONS; p++) {
      tasks.add(
          new Task(
              PreAggregator.STORE,
              p,
              List.of("events", "labels"),
              c -> Rekeyer.start(c, new Topics("gramstream"), layout, services)));
    }
    for (int p = 0; p < JOIN_PARTITIONS; p++) {
      tasks.add(
          new Task(Joiner.STORE, p, List.of(REPARTITION), c -> Joiner.start(c, layout, services)));
    }
  }

  List<Record<byte[], byte[]>> log(TopicPartition partition) {
    return logs.computeIfAbsent(partition, unused -> new ArrayList<>());
  }

  /** Restarts every task with the model, or without it. */
  void restart(boolean withModel) {
    RevisionEditor without = new RevisionEditor(first.revision());
    without.park(model.name());
    cluster.catalog = withModel ? first : new Catalog(without.build(0), List.of());
    tasks.forEach(withModel ? Task::rewind : Task::abort);
  }

  /** Runs every task for so many steps of this length. */
  void run(int steps, long millis) {
    for (int step = 0; step < steps; step++) {
      now += millis;
      for (Task task : tasks) {
        task.inputs.forEach(input -> task.read(input, Integer.MAX_VALUE));
        task.stage.punctuate();
        task.commit();
      }
    }
  }

  /** The counts, as a reader of their topic sums them. */
  EventCounts counts() {
    EventCounts sum = new EventCounts(model);
    reports
        .values()
        .forEach(report -> sum.combine(StoredValueCodec.COUNTS_REPORT.read(report).getCounts()));
    return sum;
  }

  private void write(Record<byte[], RoutedValue> record) {
    written++;
    byte[] value = record.value().value();
    switch (record.value().route()) {
      case JOINED -> rows.add(record);
      case REJECTED -> rejected.add(record);
      case COUNTS -> reports.put(new String(record.key(), UTF_8), value);
      case JOIN ->
          new JoinPartitioner()
              .partitions(REPARTITION, record.key(), value, JOIN_PARTITIONS)
              .orElse(Set.of(Math.floorMod(Arrays.hashCode(record.key()), JOIN_PARTITIONS)))
              .forEach(p -> log(new TopicPartition(REPARTITION, p)).add(record.withValue(value)));
      default -> assertThat(record.value().route()).isEqualTo(RoutedValue.Route.DELTA);
    }
  }
}
