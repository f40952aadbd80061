package io.gramstream.internal.history.backfill;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.engine.aggregate.AggregateCodec;
import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.internal.history.replay.TopicReplay;
import io.gramstream.internal.schemas.DeltaChunk;
import io.gramstream.internal.schemas.LedgerEntry;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.preaggregate.HistoryRelay;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ServiceException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads what an application's history topic holds for one model. */
public final class HistoryTopic {
  private HistoryTopic() {}

  /** The aggregates that files have added to each group, in the order in which they were merged. */
  public static Map<List<String>, List<GroupAggregate>> fileAggregates(
      ClusterAdmin cluster, String application, ModelConfig model) {
    AggregationSpec spec = model.accumulation().batchSpec(AggregationSpec.RowRetention.NEVER);
    Map<List<String>, List<GroupAggregate>> aggregates = new HashMap<>();
    List<byte[]> chunks = new ArrayList<>();
    Consumer<DeltaChunk> assemble =
        chunk -> {
          chunks.add(PackedArrays.bytes(chunk.getData()));
          if (chunks.size() == chunk.getChunks()) {
            GroupAggregate aggregate = AggregateCodec.read(chunks, spec);
            chunks.clear();
            if (aggregate.fileRows() > 0) {
              aggregates
                  .computeIfAbsent(aggregate.group(), unused -> new ArrayList<>())
                  .add(aggregate);
            }
          }
        };
    read(cluster, application, model.id(), entry -> {}, assemble);
    return aggregates;
  }

  /** What backfills have added to the model with this id. */
  public static List<LedgerEntry> ledger(ClusterAdmin cluster, String application, String model) {
    List<LedgerEntry> entries = new ArrayList<>();
    read(cluster, application, model, entries::add, chunk -> {});
    return entries;
  }

  static void read(
      ClusterAdmin cluster,
      String application,
      String model,
      Consumer<LedgerEntry> entries,
      Consumer<DeltaChunk> deltas) {
    String topic = new Topics(application).history();
    OffsetRange whole = TopicReplay.retained(cluster, topic).get(0);
    if (whole.from() > 0) {
      throw new ServiceException(
          "records of %s have been deleted, so it is no longer known what was backfilled"
              .formatted(topic));
    }
    String prefix = DeltaCodec.key(model, List.of());
    TopicReplay.RecordHandler reader =
        record -> {
          String key = record.key() == null ? "" : new String(record.key(), UTF_8);
          if (key.equals(HistoryRelay.LEDGER_KEY)) {
            LedgerEntry entry = StoredValueCodec.LEDGER_ENTRY.read(record.value());
            if (entry.getModel().equals(model)) {
              entries.accept(entry);
            }
          } else if (key.startsWith(prefix)) {
            deltas.accept(StoredValueCodec.DELTA.read(record.value()));
          }
        };
    new TopicReplay(cluster, topic, offsets -> {}).run(List.of(whole), () -> reader);
  }
}
