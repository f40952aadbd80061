package io.gramstream.internal.streams.stage;

import org.apache.kafka.streams.processor.api.Record;

/**
 * The logic of one Streams task, from the restore of its store until it closes. It schedules no
 * punctuation itself: its {@link StageProcessor} does, and cancels it when the task closes.
 */
public interface Stage<K> {
  void process(Record<K, byte[]> record, long now);

  /** Does the work that is due. It is called once after the start, and may be called early. */
  void punctuate(long now);

  /** When there is work for {@link #punctuate}; {@code Long.MAX_VALUE} for never. */
  long nextPunctuation(long now);

  /** Cancels its work on other threads, and drops whatever it has cached or reported. */
  void close();
}
