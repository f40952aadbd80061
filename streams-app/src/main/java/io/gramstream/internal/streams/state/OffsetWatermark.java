package io.gramstream.internal.streams.state;

import io.gramstream.internal.schemas.BookmarkContext;
import io.gramstream.internal.schemas.StoredBookmark;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.ClusterProbe;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The highest offset that one task has read in a topic of deltas. If the application's offsets
 * expire or are reset, the retained deltas come again, and must not be merged twice.
 *
 * <p>A low offset is new if the topic was recreated, which its id shows. Where no id is known, a
 * later timestamp is taken to show that.
 */
public final class OffsetWatermark {
  private final String key;
  private final String contextKey;

  private final KeyValueStore<String, byte[]> store;
  private final ClusterProbe cluster;
  private final StoredBookmark watermark;
  private final BookmarkContext context;
  private long previousOffset = Long.MAX_VALUE;
  private @Nullable String topicId;

  public OffsetWatermark(KeyValueStore<String, byte[]> store, ClusterProbe cluster) {
    this(store, cluster, "bookmark");
  }

  /** A further watermark in the same store, for another topic. */
  public OffsetWatermark(KeyValueStore<String, byte[]> store, ClusterProbe cluster, String key) {
    this.key = key;
    contextKey = key + "-context";
    this.store = store;
    this.cluster = cluster;
    byte[] stored = store.get(key);
    watermark =
        stored == null ? new StoredBookmark(-1L, 0L) : StoredValueCodec.WATERMARK.read(stored);
    stored = store.get(contextKey);
    context =
        stored == null
            ? new BookmarkContext(-1L, null, 0)
            : StoredValueCodec.WATERMARK_CONTEXT.read(stored);
    if (context.getOffset() != watermark.getOffset()) {
      context.setTopicId(null);
      context.setGeneration(context.getGeneration() + 1);
    }
  }

  /** How many times release 0.1.0 has had the task and advanced the watermark. */
  public int generation() {
    return context.getGeneration();
  }

  /** Advances to a record and returns true, unless it has been read before. */
  public boolean advanceTo(RecordMetadata at, long timestamp) {
    if (at.offset() <= previousOffset) {
      topicId = cluster.topicId(at.topic());
    }
    previousOffset = at.offset();
    boolean sameTopic =
        (topicId == null || context.getTopicId() == null)
            ? timestamp <= watermark.getNewest()
            : topicId.equals(context.getTopicId());
    if (sameTopic && at.offset() <= watermark.getOffset()) {
      return false;
    }
    watermark.setOffset(at.offset());
    watermark.setNewest(Math.max(timestamp, watermark.getNewest()));
    store.put(key, StoredValueCodec.WATERMARK.write(watermark));
    context.setOffset(at.offset());
    context.setTopicId(topicId);
    store.put(contextKey, StoredValueCodec.WATERMARK_CONTEXT.write(context));
    return true;
  }
}
