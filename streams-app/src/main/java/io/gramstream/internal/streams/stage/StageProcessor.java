package io.gramstream.internal.streams.stage;

import io.gramstream.internal.streams.state.StageStores;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.StoreBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Runs a new stage at each start of its task. After an aborted transaction, Streams rolls the store
 * back and starts the same processor again, with the punctuations that it had. So closing cancels
 * them: a stage that outlived its store would write stale rows over the restored ones.
 *
 * <p>Each punctuation runs once. Streams commits after every one, so a periodic punctuation would
 * have an idle service write transactions all day.
 */
public final class StageProcessor<K, V> implements Processor<K, byte[], K, V> {
  /** Streams holds a cancelled punctuation until its time, so none is set far ahead. */
  private static final long MAX_WAIT_MILLIS = 5000;

  private final Function<ProcessorContext<K, V>, Stage<K>> start;
  private @Nullable ProcessorContext<K, V> context;
  private @Nullable Stage<K> stage;
  private @Nullable Cancellable punctuation;
  private long scheduledFor = Long.MAX_VALUE;

  public StageProcessor(Function<ProcessorContext<K, V>, Stage<K>> start) {
    this.start = start;
  }

  /** Such processors, with a store of this name. */
  public static <K, V> ProcessorSupplier<K, byte[], K, V> supplier(
      String store, Function<ProcessorContext<K, V>, Stage<K>> start) {
    Set<StoreBuilder<?>> stores = Set.of(StageStores.named(store));
    return new ProcessorSupplier<>() {
      @Override
      public Set<StoreBuilder<?>> stores() {
        return stores;
      }

      @Override
      public Processor<K, byte[], K, V> get() {
        return new StageProcessor<>(start);
      }
    };
  }

  @Override
  public void init(ProcessorContext<K, V> context) {
    this.context = context;
    stage = start.apply(context);
    scheduleBy(0, 0);
  }

  @Override
  public void process(Record<K, byte[]> record) {
    Stage<K> running = Objects.requireNonNull(stage);
    long now = Objects.requireNonNull(context).currentSystemTimeMs();
    running.process(record, now);
    scheduleBy(running.nextPunctuation(now), now);
  }

  @Override
  public void close() {
    cancelPunctuation();
    if (stage != null) {
      stage.close();
    }
    stage = null;
  }

  private void punctuate(Stage<K> running, long now) {
    cancelPunctuation();
    running.punctuate(now);
    scheduleBy(running.nextPunctuation(now), now);
  }

  private void scheduleBy(long time, long now) {
    if (time < scheduledFor) {
      cancelPunctuation();
      Stage<K> running = Objects.requireNonNull(stage);
      Duration wait = Duration.ofMillis(Math.max(1, Math.min(time - now, MAX_WAIT_MILLIS)));
      punctuation =
          Objects.requireNonNull(context)
              .schedule(wait, PunctuationType.WALL_CLOCK_TIME, at -> punctuate(running, at));
      scheduledFor = time;
    }
  }

  private void cancelPunctuation() {
    if (punctuation != null) {
      punctuation.cancel();
    }
    punctuation = null;
    scheduledFor = Long.MAX_VALUE;
  }
}
