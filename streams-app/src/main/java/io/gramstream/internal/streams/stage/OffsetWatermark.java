package io.gramstream.internal.streams.stage;

import io.gramstream.internal.schemas.BookmarkContext;
import io.gramstream.internal.schemas.StoredBookmark;
import io.gramstream.internal.schemas.StoredValueCodec;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * How far one task has read a topic of deltas. If the application's offsets expire or are reset,
 * the deltas that are still there come again, and must not be merged again.
 *
 * <p>A low offset is new if the topic was deleted and made again, which its id shows. Only where no
 * id is known does a later timestamp stand in for that.
 */
public final class OffsetWatermark {
  private static final String KEY = "bookmark";
  private static final String CONTEXT_KEY = "bookmark-context";

  private final KeyValueStore<String, byte[]> store;
  private final ClusterProbe cluster;
  private final StoredBookmark mark;
  private final BookmarkContext context;
  private long previousOffset = Long.MAX_VALUE;
  private @Nullable String topicId;

  public OffsetWatermark(KeyValueStore<String, byte[]> store, ClusterProbe cluster) {
    this.store = store;
    this.cluster = cluster;
    byte[] stored = store.get(KEY);
    mark = stored == null ? new StoredBookmark(-1L, 0L) : StoredValueCodec.BOOKMARK.read(stored);
    stored = store.get(CONTEXT_KEY);
    context =
        stored == null
            ? new BookmarkContext(-1L, null, 0)
            : StoredValueCodec.BOOKMARK_CONTEXT.read(stored);
    if (context.getOffset() != mark.getOffset()) {
      context.setTopicId(null);
      context.setGeneration(context.getGeneration() + 1);
    }
  }

  /** How many times release 0.1.0 has moved the bookmark on. */
  public int generation() {
    return context.getGeneration();
  }

  /** Moves on to a record, unless it has been read before. */
  public boolean advanceTo(RecordMetadata at, long timestamp) {
    if (at.offset() <= previousOffset) {
      topicId = cluster.topicId(at.topic());
    }
    previousOffset = at.offset();
    boolean sameTopic =
        (topicId == null || context.getTopicId() == null)
            ? timestamp <= mark.getNewest()
            : topicId.equals(context.getTopicId());
    if (sameTopic && at.offset() <= mark.getOffset()) {
      return false;
    }
    mark.setOffset(at.offset());
    mark.setNewest(Math.max(timestamp, mark.getNewest()));
    store.put(KEY, StoredValueCodec.BOOKMARK.write(mark));
    context.setOffset(at.offset());
    context.setTopicId(topicId);
    store.put(CONTEXT_KEY, StoredValueCodec.BOOKMARK_CONTEXT.write(context));
    return true;
  }
}
