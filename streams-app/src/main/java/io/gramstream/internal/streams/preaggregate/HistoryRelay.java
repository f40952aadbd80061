package io.gramstream.internal.streams.preaggregate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.state.DeltaSequences;
import io.gramstream.internal.streams.state.OffsetWatermark;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Forwards the deltas that backfills have written to the merge stage, exactly once. */
public final class HistoryRelay {
  /** The key of the history topic's ledger entries. No group's key has a {@code #}. */
  public static final String LEDGER_KEY = "#ledger";

  private static final Logger LOG = LoggerFactory.getLogger(HistoryRelay.class);

  private final ProcessorContext<byte[], RoutedValue> context;
  private final DeltaSequences sequences;
  private final OffsetWatermark watermark;
  private final Catalog catalog;

  HistoryRelay(
      ProcessorContext<byte[], RoutedValue> context,
      DeltaSequences sequences,
      ClusterProbe cluster,
      Catalog catalog) {
    this.context = context;
    this.catalog = catalog;
    this.sequences = sequences;
    watermark = new OffsetWatermark(context.getStateStore(PreAggregator.STORE), cluster);
  }

  void process(Record<byte[], byte[]> record, RecordMetadata at, long now) {
    String key = record.key() == null ? "" : new String(record.key(), UTF_8);
    if (key.equals(LEDGER_KEY) || !watermark.advanceTo(at, record.timestamp())) {
      return;
    }
    if (!key.matches("([\\w.~-]|%[0-9A-F]{2})++/(.*/)?") || record.value() == null) {
      LOG.warn("skipped offset {} of {}: no backfill wrote it", at.offset(), at.topic());
    } else if (!catalog.hasDeleted(DeltaCodec.modelOf(key))) {
      context.forward(
          sequences.next(context.taskId().partition(), record.key(), record.value(), now));
    }
  }
}
