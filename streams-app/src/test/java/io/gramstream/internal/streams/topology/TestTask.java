package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageProcessor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.InMemoryKeyValueStore;

/**
 * One task, with the life cycle that Streams gives it: a task that is closed and revived keeps its
 * processor, its context, its store object and every punctuation that was not cancelled.
 */
final class TestTask<K, V> {
  /** The key of every record that its changelog has had, tombstones included. */
  final Set<String> changelogKeys = new HashSet<>();

  private final int partition;
  private final LongSupplier clock;
  private final MockProcessorContext<K, V> context;
  private final Processor<K, byte[], K, V> processor;
  private final KeyValueStore<String, byte[]> store;

  /** When each punctuation of the context is due next. */
  private final List<Long> due = new ArrayList<>();

  TestTask(
      String name,
      int partition,
      LongSupplier clock,
      Function<ProcessorContext<K, V>, Stage<K>> start) {
    this(name, partition, clock, start, Map.of());
  }

  /** A task whose store has been restored to these contents. */
  TestTask(
      String name,
      int partition,
      LongSupplier clock,
      Function<ProcessorContext<K, V>, Stage<K>> start,
      Map<String, byte[]> contents) {
    this.partition = partition;
    this.clock = clock;
    context = new MockProcessorContext<>(new Properties(), new TaskId(0, partition), null);
    store =
        Stores.keyValueStoreBuilder(logged(name), Serdes.String(), Serdes.ByteArray())
            .withLoggingDisabled()
            .build();
    store.init(context.getStateStoreContext(), store);
    processor = new StageProcessor<>(start);
    contents.forEach(store::put);
    init();
  }

  /** Closes the task and revives it, as if all that it had done were committed. */
  void crash() {
    restore(Map.of());
  }

  /** The same, with these values put in its store; null deletes one. */
  void restore(Map<String, byte[]> contents) {
    processor.close();
    contents.forEach(store::put);
    init();
  }

  /** Closes it dirty, and revives it on what its changelog holds. */
  void rollBack(Map<String, byte[]> committed) {
    Map<String, byte[]> contents = contents();
    contents.replaceAll((key, value) -> null);
    contents.putAll(committed);
    restore(contents);
    context.resetForwards();
  }

  void close() {
    processor.close();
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

  boolean isIdle() {
    return context.scheduledPunctuators().stream().allMatch(p -> p.cancelled());
  }

  void process(String topic, long offset, Record<K, byte[]> record) {
    context.setRecordMetadata(topic, partition, offset);
    context.setCurrentSystemTimeMs(clock.getAsLong());
    processor.process(record);
    notePunctuations();
  }

  /** Runs the punctuations that are due, and says whether there was one. */
  boolean punctuate() {
    long now = clock.getAsLong();
    boolean ran = false;
    var punctuations = context.scheduledPunctuators();
    for (int i = 0; i < due.size(); i++) {
      if (!punctuations.get(i).cancelled() && due.get(i) <= now) {
        due.set(i, now + punctuations.get(i).getInterval().toMillis());
        punctuations.get(i).getPunctuator().punctuate(now);
        ran = true;
      }
    }
    notePunctuations();
    return ran;
  }

  List<Record<K, V>> takeForwarded() {
    List<Record<K, V>> records = new ArrayList<>();
    for (var forward : context.forwarded()) {
      Record<? extends K, ? extends V> r = forward.record();
      records.add(new Record<>(r.key(), r.value(), r.timestamp(), r.headers()));
    }
    context.resetForwards();
    return records;
  }

  private void init() {
    processor.init(context);
    notePunctuations();
  }

  private void notePunctuations() {
    context.scheduledPunctuators().stream()
        .skip(due.size())
        .forEach(each -> due.add(clock.getAsLong() + each.getInterval().toMillis()));
  }

  private KeyValueBytesStoreSupplier logged(String name) {
    return new KeyValueBytesStoreSupplier() {
      @Override
      public String name() {
        return name;
      }

      @Override
      public KeyValueStore<Bytes, byte[]> get() {
        return new InMemoryKeyValueStore(name) {
          @Override
          public synchronized void put(Bytes key, byte[] value) {
            changelogKeys.add(new String(key.get(), UTF_8));
            super.put(key, value);
          }
        };
      }

      @Override
      public String metricsScope() {
        return "test";
      }
    };
  }
}
