package io.gramstream.internal.stage;

import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.StoreBuilder;
import org.jspecify.annotations.Nullable;

/** What one task does with its records, from the time its store is restored until it closes. */
public interface Stage<K> {
  void process(Record<K, byte[]> record);

  /** Nothing of the stage may act after this: no punctuator, worker or cached state. */
  void close();

  /**
   * Processors that make a new stage at each start. After an aborted transaction Streams rolls the
   * store back and starts the same processor again, and nothing on the heap may outlive that.
   */
  static <K, V> ProcessorSupplier<K, byte[], K, V> processors(
      String store, Function<ProcessorContext<K, V>, Stage<K>> start) {
    Set<StoreBuilder<?>> stores = Set.of(StageStores.named(store));
    return new ProcessorSupplier<>() {
      @Override
      public Set<StoreBuilder<?>> stores() {
        return stores;
      }

      @Override
      public Processor<K, byte[], K, V> get() {
        return new Processor<>() {
          private @Nullable Stage<K> stage;

          @Override
          public void init(ProcessorContext<K, V> context) {
            stage = start.apply(context);
          }

          @Override
          public void process(Record<K, byte[]> record) {
            Objects.requireNonNull(stage).process(record);
          }

          @Override
          public void close() {
            if (stage != null) {
              stage.close();
            }
            stage = null;
          }
        };
      }
    };
  }
}
