package io.gramstream.internal.streams.stage;

import org.apache.kafka.streams.processor.api.Record;

/**
 * What one task does with its records, from the time its store is restored until it closes. It
 * schedules nothing itself: its {@link StageProcessor} does, and ends that when the task closes.
 */
public interface Stage<K> {
  void process(Record<K, byte[]> record, long now);

  /** Does the work that is due. It is called once after the start, and may be called early. */
  void punctuate(long now);

  /** When there is work for {@link #punctuate}; {@code Long.MAX_VALUE} for never. */
  long nextPunctuation(long now);

  /** Ends its jobs, and drops whatever it has left outside itself. */
  void close();
}
