package io.gramstream.internal.streams.state;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.streams.errors.ServiceException;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Builds and scans the state stores of the stages. */
public final class StageStores {
  /** Compaction skips the active segment, so its size bounds the waste in a restore. */
  private static final String SEGMENT_BYTES = String.valueOf(64 << 20);

  private StageStores() {}

  /**
   * RocksDB behind a cache: of many writes to a key between two commits, only the last is logged.
   */
  public static StoreBuilder<KeyValueStore<String, byte[]>> named(String name) {
    return Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(name), Serdes.String(), Serdes.ByteArray())
        .withCachingEnabled()
        .withLoggingEnabled(Map.of(TopicConfig.SEGMENT_BYTES_CONFIG, SEGMENT_BYTES));
  }

  /** Visits the values whose keys have this prefix, each with the rest of its key. */
  public static void forEach(
      KeyValueStore<String, byte[]> store, String prefix, BiConsumer<String, byte[]> action) {
    try (StringSerializer serializer = new StringSerializer();
        KeyValueIterator<String, byte[]> entries = store.prefixScan(prefix, serializer)) {
      entries.forEachRemaining(
          entry -> action.accept(entry.key.substring(prefix.length()), entry.value));
    }
  }

  /** The last guard against mixing rows of two definitions; the models topic is the first. */
  public static void requireSameFingerprint(String model, long stored, long fingerprint) {
    if (stored != fingerprint) {
      throw new ServiceException(
          "model %s is stored with other keys than it has now; give it a new name, or undo the change"
              .formatted(quote(model)));
    }
  }
}
