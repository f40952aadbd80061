package io.gramstream.internal.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.accumulate.Accumulator;
import io.gramstream.internal.events.Decoders;
import io.gramstream.internal.fit.Framing;
import io.gramstream.internal.fit.Publisher;
import io.gramstream.internal.merge.Merger;
import io.gramstream.internal.merge.Workers;
import io.gramstream.internal.model.LiveModels;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.stage.Gaps;
import io.gramstream.internal.stage.Layout;
import io.gramstream.internal.stage.Meter;
import io.gramstream.internal.stage.Outgoing;
import io.gramstream.internal.stage.Stage;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * Both stages, moved one step at a time. A crash throws a stage's heap away and keeps its store,
 * which is what a commit after the last step, and then a kill, would leave.
 */
final class Rig {
  final List<Record<byte[], Outgoing>> rejected = new ArrayList<>();
  final List<Record<String, byte[]>> deltas = new ArrayList<>();
  final List<Record<String, Outgoing>> published = new ArrayList<>();
  final List<Task<byte[], Outgoing>> partitions = new ArrayList<>();
  final Task<String, Outgoing> merge;
  private final List<Runnable> jobs = new ArrayList<>();
  private final long[] offsets;
  private long delivered;
  private ModelFile file;
  private long now = 1_700_000_000_000L;

  /** One stage, with its store. */
  final class Task<K, V> {
    private final MockProcessorContext<K, V> context;
    private final Function<ProcessorContext<K, V>, Stage<K>> start;
    private final KeyValueStore<String, byte[]> store;
    private final List<Long> rings = new ArrayList<>();
    private Stage<K> stage;

    Task(String name, int partition, Function<ProcessorContext<K, V>, Stage<K>> start) {
      this.start = start;
      context = new MockProcessorContext<>(new Properties(), new TaskId(0, partition), null);
      store =
          Stores.keyValueStoreBuilder(
                  Stores.inMemoryKeyValueStore(name), Serdes.String(), Serdes.ByteArray())
              .withLoggingDisabled()
              .build();
      store.init(context.getStateStoreContext(), store);
      stage = start.apply(context);
    }

    void crash() {
      stage.close();
      stage = start.apply(context);
    }

    /** The size of each stored value. */
    Map<String, Integer> stored() {
      Map<String, Integer> sizes = new TreeMap<>();
      contents().forEach((key, value) -> sizes.put(key, value.length));
      return sizes;
    }

    /** What its changelog would hold. */
    Map<String, byte[]> contents() {
      Map<String, byte[]> contents = new TreeMap<>();
      try (var all = store.all()) {
        all.forEachRemaining(entry -> contents.put(entry.key, entry.value));
      }
      return contents;
    }

    /** Starts again, with these values put in its store. */
    void restore(Map<String, byte[]> contents) {
      contents.forEach(store::put);
      crash();
    }

    boolean isIdle() {
      return context.scheduledPunctuators().stream().allMatch(p -> p.cancelled());
    }

    private void process(Record<K, byte[]> record) {
      context.setCurrentSystemTimeMs(now);
      stage.process(record);
      noteAlarms();
    }

    private void noteAlarms() {
      var alarms = context.scheduledPunctuators();
      alarms.stream().skip(rings.size()).forEach(a -> rings.add(now + a.getInterval().toMillis()));
    }

    private void ring() {
      var alarms = context.scheduledPunctuators();
      for (int i = 0; i < rings.size(); i++) {
        if (!alarms.get(i).cancelled() && rings.get(i) <= now) {
          alarms.get(i).getPunctuator().punctuate(now);
        }
      }
      noteAlarms();
    }

    private List<Record<K, V>> takeForwarded() {
      List<Record<K, V>> records = new ArrayList<>();
      for (var forward : context.forwarded()) {
        Record<? extends K, ? extends V> r = forward.record();
        records.add(new Record<>(r.key(), r.value(), r.timestamp(), r.headers()));
      }
      context.resetForwards();
      return records;
    }
  }

  Rig(String yaml, int partitionCount) {
    file = ModelFile.parse(yaml, "test");
    offsets = new long[partitionCount];
    for (int p = 0; p < partitionCount; p++) {
      partitions.add(
          new Task<>(
              Accumulator.STORE,
              p,
              c ->
                  new Accumulator(
                      c,
                      new Topics(file.application()),
                      LiveModels.byTopic(file),
                      new Decoders(),
                      new Layout(1, 8 << 20, 1000, Map.of()),
                      new Gaps(),
                      name -> Meter.NONE)));
    }
    Workers workers =
        new Workers(
            new ThreadPoolExecutor(0, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()) {
              @Override
              public void execute(Runnable job) {
                jobs.add(job);
              }
            });
    Publisher publisher = new Publisher(Framing.of(ModelFile.Output.AVRO), 8 << 20);
    merge =
        new Task<>(
            Merger.STORE, 0, c -> new Merger(c, file, 1, publisher, workers, name -> Meter.NONE));
  }

  /** Stops every stage, and starts it with this file. */
  void restart(String yaml) {
    file = ModelFile.parse(yaml, "test");
    partitions.forEach(Task::crash);
    merge.crash();
  }

  /** Takes a partition back to its first offset; the test sends the events again. */
  void rewind(int partition) {
    offsets[partition] = 0;
  }

  void send(int partition, String json) {
    Task<byte[], Outgoing> task = partitions.get(partition);
    task.context.setRecordMetadata("in", partition, offsets[partition]++);
    task.process(
        new Record<>("k".getBytes(UTF_8), json == null ? null : json.getBytes(UTF_8), now));
    collect(task);
  }

  /** Lets time pass, and the alarms that are due ring. */
  void pass(long millis) {
    now += millis;
    for (Task<byte[], Outgoing> task : partitions) {
      task.ring();
      collect(task);
    }
    merge.ring();
    published.addAll(merge.takeForwarded());
  }

  void deliver(int index) {
    merge.context.setRecordMetadata("deltas", 0, delivered++);
    merge.process(deltas.remove(index));
  }

  void deliverAll() {
    while (!deltas.isEmpty()) {
      deliver(0);
    }
  }

  void work() {
    jobs.forEach(Runnable::run);
    jobs.clear();
  }

  /** Runs everything for this long. */
  void run(long millis) {
    for (long passed = 0; passed < millis; passed += 10) {
      deliverAll();
      work();
      pass(10);
    }
  }

  List<Record<String, Outgoing>> sent(Outgoing.Route route) {
    return published.stream().filter(record -> record.value().route() == route).toList();
  }

  List<PathRecord> paths() {
    return sent(Outgoing.Route.PATH).stream()
        .map(r -> r.value().value())
        .filter(Objects::nonNull)
        .map(Records::readPath)
        .toList();
  }

  PathRecord newest(String key) {
    return Records.readPath(
        sent(Outgoing.Route.PATH).stream()
            .filter(r -> r.key().equals(key))
            .reduce((a, b) -> b)
            .orElseThrow()
            .value()
            .value());
  }

  /** Each reply in short: a header and its text, or a path's version and rows. */
  List<String> replies() {
    List<String> replies = new ArrayList<>();
    for (Record<String, Outgoing> reply : sent(Outgoing.Route.REPLY)) {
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
    Task<byte[], Outgoing> task = partitions.get(partition);
    task.context.setRecordMetadata("gramstream.commands", partition, 0);
    task.process(new Record<>(null, value, now));
    collect(task);
  }

  /** Gives the first task a record of the history topic. */
  void history(long offset, String key, byte[] value) {
    Task<byte[], Outgoing> task = partitions.get(0);
    task.context.setRecordMetadata("gramstream.history", 0, offset);
    task.process(new Record<>(key.getBytes(UTF_8), value, 1));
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

  long now() {
    return now;
  }

  private void collect(Task<byte[], Outgoing> task) {
    for (Record<byte[], Outgoing> out : task.takeForwarded()) {
      if (out.value().route() == Outgoing.Route.REJECTED) {
        rejected.add(out);
      } else {
        deltas.add(new Record<>(new String(out.key(), UTF_8), out.value().value(), now));
      }
    }
  }
}
