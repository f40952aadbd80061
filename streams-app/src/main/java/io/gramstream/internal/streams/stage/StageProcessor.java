package io.gramstream.internal.streams.stage;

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
 * A processor that creates a new {@link Stage} at each start of its task, and drives it with
 * one-shot punctuators. After an aborted transaction, Streams rolls the store back and restarts the
 * same processor, with the punctuations that it had. So closing cancels them: a stage that outlived
 * its store would write stale rows over the restored ones.
 *
 * <p>Streams commits after every punctuation, so a periodic one would have an idle service write
 * transactions all day.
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

  /** Supplies such processors, each with this store. */
  public static <K, V> ProcessorSupplier<K, byte[], K, V> supplier(
      StoreBuilder<?> store, Function<ProcessorContext<K, V>, Stage<K>> start) {
    return new ProcessorSupplier<>() {
      @Override
      public Set<StoreBuilder<?>> stores() {
        return Set.of(store);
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

  private void punctuate(long now) {
    Stage<K> running = Objects.requireNonNull(stage);
    cancelPunctuation();
    running.punctuate(now);
    scheduleBy(running.nextPunctuation(now), now);
  }

  private void scheduleBy(long time, long now) {
    if (time < scheduledFor) {
      cancelPunctuation();
      Duration wait = Duration.ofMillis(Math.max(1, Math.min(time - now, MAX_WAIT_MILLIS)));
      punctuation =
          Objects.requireNonNull(context)
              .schedule(wait, PunctuationType.WALL_CLOCK_TIME, this::punctuate);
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
