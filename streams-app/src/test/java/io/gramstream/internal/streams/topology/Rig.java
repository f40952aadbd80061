package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.engine.registry.EventDecoders;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.merge.FitExecutor;
import io.gramstream.internal.streams.merge.Merger;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.avro.Schema;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Both stages, moved one step at a time. A crash throws a stage's heap away and keeps its store,
 * which is what a commit after the last step, and then a kill, would leave.
 */
final class Rig {
  static final EventDecoders NO_SCHEMAS =
      new EventDecoders(topic -> Rig::unknown, topic -> Rig::unknown);
  final List<Record<byte[], RoutedValue>> rejected = new ArrayList<>();
  final List<Record<String, byte[]>> deltas = new ArrayList<>();

  /** The topic of event counts, compacted. */
  final Map<String, byte[]> counts = new TreeMap<>();

  final List<Record<String, RoutedValue>> published = new ArrayList<>();
  final List<TestTask<byte[], RoutedValue>> partitions = new ArrayList<>();
  final TestTask<String, RoutedValue> merge;
  final HealthProblems problems = new HealthProblems();
  final TestCluster cluster = new TestCluster(this::endOffset);
  private final Map<Integer, List<Record<byte[], byte[]>>> logs = new HashMap<>();
  private final List<Runnable> fitTasks = new ArrayList<>();
  private final long[] offsets;
  long commandOffset;
  private long delivered;
  private ModelFile file;
  private long now = 1_700_000_000_000L;

  Rig(String yaml, int partitionCount) {
    file = ModelFile.parse(yaml, "test");
    cluster.run(file);
    cluster.logs = input -> logs.computeIfAbsent(input.partition(), unused -> new ArrayList<>());
    offsets = new long[partitionCount];
    StageServices services =
        new StageServices(
            cluster, new OffsetGaps(), problems, new Pacer(() -> 0), name -> ModelMetrics.NONE);
    for (int p = 0; p < partitionCount; p++) {
      partitions.add(
          new TestTask<>(
              PreAggregator.STORE,
              p,
              () -> now,
              c ->
                  PreAggregator.start(
                      c,
                      new Topics(file.application()),
                      new TopicLayout(1, 8 << 20, 1000, false, true, true),
                      services)));
    }
    FitExecutor executor =
        new FitExecutor(
            new ThreadPoolExecutor(0, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()) {
              @Override
              public void execute(Runnable work) {
                fitTasks.add(work);
              }
            });
    FitEncoder encoder = new FitEncoder(OutputFormat.of(ModelFile.Output.AVRO), 8 << 20);
    merge =
        new TestTask<>(
            Merger.STORE,
            0,
            () -> now,
            c -> new Merger(c, file.output(), 1, encoder, executor, services));
  }

  /** Stops every stage, and starts it with this file. */
  void restart(String yaml) {
    file = ModelFile.parse(yaml, "test");
    cluster.run(file);
    partitions.forEach(TestTask::crash);
    merge.crash();
  }

  /** Reads a partition again from its first offset, as after a reset of the offsets. */
  void replay(int partition) {
    List<Record<byte[], byte[]>> log = logs.get(partition);
    for (int offset = 0; offset < log.size(); offset++) {
      read(partition, offset, log.get(offset));
    }
  }

  /** Cuts a partition's log short, and writes these events to it, all unread. */
  void truncate(int partition, int end, List<String> events) {
    List<Record<byte[], byte[]>> log = logs.get(partition);
    log.subList(end, log.size()).clear();
    events.forEach(json -> log.add(event(json)));
    offsets[partition] = log.size();
  }

  void send(int partition, String json) {
    logs.computeIfAbsent(partition, unused -> new ArrayList<>()).add(event(json));
    read(partition, offsets[partition]++, event(json));
  }

  /** Gives a task the event at this offset, and no earlier one. */
  void read(int partition, int offset) {
    read(partition, offset, logs.get(partition).get(offset));
  }

  private void read(int partition, long offset, Record<byte[], byte[]> event) {
    partitions.get(partition).process("in", offset, event);
    collect(partitions.get(partition));
  }

  private Record<byte[], byte[]> event(String json) {
    return new Record<>("k".getBytes(UTF_8), json == null ? null : json.getBytes(UTF_8), now);
  }

  private long endOffset(TopicPartition input) {
    return offsets[input.partition()];
  }

  /** Lets time pass, and the punctuations that are due run. */
  void pass(long millis) {
    now += millis;
    for (TestTask<byte[], RoutedValue> task : partitions) {
      task.punctuate();
      collect(task);
    }
    merge.punctuate();
    for (Record<String, RoutedValue> out : merge.takeForwarded()) {
      if (out.value().route() == RoutedValue.Route.COUNTS) {
        counts.put(out.key(), out.value().value());
      } else {
        published.add(out);
      }
    }
  }

  void deliver(int index) {
    merge.process("deltas", delivered++, deltas.remove(index));
  }

  void deliverAll() {
    while (!deltas.isEmpty()) {
      deliver(0);
    }
  }

  void work() {
    fitTasks.forEach(Runnable::run);
    fitTasks.clear();
  }

  /** Runs everything for this long. */
  void run(long millis) {
    for (long passed = 0; passed < millis; passed += 10) {
      deliverAll();
      work();
      pass(10);
    }
  }

  List<Record<String, RoutedValue>> sent(RoutedValue.Route route) {
    return published.stream().filter(record -> record.value().route() == route).toList();
  }

  List<PathRecord> paths() {
    return sent(RoutedValue.Route.PATH).stream()
        .map(r -> r.value().value())
        .filter(Objects::nonNull)
        .map(Records::readPath)
        .toList();
  }

  PathRecord newest(String key) {
    return Records.readPath(
        sent(RoutedValue.Route.PATH).stream()
            .filter(r -> r.key().equals(key))
            .reduce((a, b) -> b)
            .orElseThrow()
            .value()
            .value());
  }

  /** Each reply in short: a header and its text, or a path's version and rows. */
  List<String> replies() {
    List<String> replies = new ArrayList<>();
    for (Record<String, RoutedValue> reply : sent(RoutedValue.Route.REPLY)) {
      reply.headers().forEach(h -> replies.add(h.key() + " " + new String(h.value(), UTF_8)));
      if (reply.value().value().length > 0) {
        PathRecord path = Records.readPath(reply.value().value());
        replies.add(
            "%s v%d: %d rows, %d points"
                .formatted(
                    path.getGroup(), path.getVersion(), path.getRows(), path.getPath().size()));
      }
    }
    return replies;
  }

  void request(int partition, String json) {
    request(partition, json.getBytes(UTF_8));
  }

  void request(int partition, byte[] value) {
    TestTask<byte[], RoutedValue> task = partitions.get(partition);
    task.process("gramstream.commands", commandOffset++, new Record<>(null, value, now));
    collect(task);
  }

  /** Runs until the tasks have carried out the change that was last applied. */
  void finish(Changes changes) {
    for (int round = 0, read = published.size(); !changes.isSettled(); round++) {
      assertThat(round).as("rounds until the change is done").isLessThan(200);
      cluster.unread = changes.catalog();
      partitions.forEach(
          task ->
              task.process(
                  "gramstream.commands",
                  commandOffset++,
                  Changes.poll(changes.catalog().number())));
      run(100);
      while (read < published.size()) {
        changes.onReply(published.get(read++).headers());
      }
    }
  }

  /** Gives the first task a record of the history topic. */
  void history(long offset, String key, byte[] value) {
    TestTask<byte[], RoutedValue> task = partitions.get(0);
    task.process("gramstream.history", offset, new Record<>(key.getBytes(UTF_8), value, 1));
    collect(task);
  }

  /** The clock, and the next offset of each input partition and of the deltas. */
  record Position(long now, List<Long> offsets, long deltas) {}

  Position position() {
    return new Position(now, Arrays.stream(offsets).boxed().toList(), delivered);
  }

  void moveTo(Position position) {
    now = position.now();
    Arrays.setAll(offsets, position.offsets()::get);
    delivered = position.deltas();
  }

  /** The first model's counts, as a reader of their topic sums them. */
  EventCounts totals() {
    EventCounts totals = new EventCounts(file.models().get(0));
    counts
        .values()
        .forEach(value -> totals.combine(StoredValueCodec.COUNTS_REPORT.read(value).getCounts()));
    return totals;
  }

  long now() {
    return now;
  }

  /** Takes what a task has sent. */
  void collect(TestTask<byte[], RoutedValue> task) {
    for (Record<byte[], RoutedValue> out : task.takeForwarded()) {
      if (out.value().route() == RoutedValue.Route.REJECTED) {
        rejected.add(out);
      } else if (out.value().route() == RoutedValue.Route.COUNTS) {
        counts.put(new String(out.key(), UTF_8), out.value().value());
      } else {
        deltas.add(
            new Record<>(new String(out.key(), UTF_8), out.value().value(), now, out.headers()));
      }
    }
  }

  private static Schema unknown(SchemaId id) {
    throw new RecordFormatException(id + " is unknown");
  }
}
