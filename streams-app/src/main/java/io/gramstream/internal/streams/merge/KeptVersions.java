package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.JumpDetector;
import io.gramstream.internal.engine.label.JoinedRecords;
import io.gramstream.internal.schemas.GroupVersions;
import io.gramstream.internal.schemas.KeptFit;
import io.gramstream.internal.schemas.KeptVersion;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.StoredPin;
import io.gramstream.internal.schemas.StoredRecord;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.ChunkedValue;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The published fits that a group can go back to, in the merge stage's store.
 *
 * <p>Fits can come twice a second, and a bad one is noticed hours later. So the kept versions are
 * spread over the logarithm of their age: the one that goes is that whose neighbours are closest
 * together for their age. The pinned version, the newest, and the last before a jump are spared.
 */
final class KeptVersions {
  static final String PREFIX = "kept/";

  private static final int MAX_VERSIONS = 32;
  private static final int MANY_GROUPS = 1000;
  private static final int MAX_VERSIONS_OF_MANY = 8;
  private static final long MODEL_BYTES = 128 << 20;

  /**
   * What is kept of each group of a model.
   *
   * @param bytes what the paths of one version share. A path that is longer than its part is
   *     thinned, down to its selected point
   */
  record Budget(int versions, long bytes) {
    /** For a model with so many groups in this task. */
    static Budget of(long groups) {
      int versions = groups > MANY_GROUPS ? MAX_VERSIONS_OF_MANY : MAX_VERSIONS;
      long share = MODEL_BYTES / Math.max(1, groups) / versions;
      return new Budget(versions, Math.min(StoredValueCodec.CHUNK_BYTES, share));
    }
  }

  private final KeyValueStore<String, byte[]> store;

  KeptVersions(KeyValueStore<String, byte[]> store) {
    this.store = store;
  }

  /** The chunks in which these paths are kept. Safe on any thread. */
  static List<byte[]> encode(List<EncodedRecord> paths) {
    List<StoredRecord> stored =
        paths.stream()
            .map(
                path ->
                    JoinedRecords.store(null, path.value(), new RecordHeaders(path.headers()), 0))
            .toList();
    return LifecycleCodecs.KEPT_FIT.writeChunks(new KeptFit(stored));
  }

  /** Keeps the newest fit, in place of others if there are too many. The caller saves the group. */
  void add(String key, GroupVersions group, KeptVersion newest, List<byte[]> chunks, int limit) {
    List<KeptVersion> kept = new ArrayList<>(group.getKept());
    if (newest.getJumped() && !kept.isEmpty()) {
      KeptVersion before = kept.get(kept.size() - 1);
      before.setBeforeJump(!before.getJumped());
    }
    kept.add(newest);
    while (kept.size() > limit) {
      KeptVersion dropped = kept.remove(leastNeeded(kept, group.getPin(), limit));
      value(key, dropped.getSlot()).delete(0, dropped.getChunks());
    }
    BitSet used = new BitSet();
    kept.subList(0, kept.size() - 1).forEach(version -> used.set(version.getSlot()));
    newest.setSlot(used.nextClearBit(0));
    newest.setChunks(chunks.size());
    value(key, newest.getSlot()).replace(0, chunks);
    group.setKept(kept);
  }

  static Optional<KeptVersion> find(GroupVersions group, long version) {
    return group.getKept().stream().filter(kept -> kept.getVersion() == version).findAny();
  }

  /** The path of each target. */
  List<PathRecord> read(String key, KeptVersion version) {
    return LifecycleCodecs.KEPT_FIT
        .readChunks(value(key, version.getSlot()).read(version.getChunks()))
        .getPaths()
        .stream()
        .map(path -> Records.readPath(JoinedRecords.value(path), JoinedRecords.headers(path)))
        .toList();
  }

  /** Deletes them all. The caller saves the group. */
  void clear(String key, GroupVersions group) {
    group.getKept().forEach(kept -> value(key, kept.getSlot()).delete(0, kept.getChunks()));
    group.setKept(List.of());
  }

  private static int leastNeeded(List<KeptVersion> kept, @Nullable StoredPin pin, int limit) {
    long now = kept.get(kept.size() - 1).getFittedAt();
    // Fits warn of the first jump of a day, so it is the older of these that are worth most.
    List<KeptVersion> spared =
        kept.stream()
            .filter(
                each ->
                    each.getBeforeJump()
                        && now - each.getFittedAt() < JumpDetector.WARNING_LIFETIME.toMillis())
            .limit(limit / 4)
            .toList();
    int least = 0;
    double smallestGap = Double.POSITIVE_INFINITY;
    for (int i = 0; i < kept.size() - 2; i++) {
      KeptVersion version = kept.get(i);
      if ((pin == null || pin.getVersion() != version.getVersion()) && !spared.contains(version)) {
        long later = kept.get(i + 1).getFittedAt();
        double gap =
            i == 0
                ? Double.MAX_VALUE
                : (double) (later - kept.get(i - 1).getFittedAt())
                    / (double) Math.max(1, now - later);
        if (gap < smallestGap) {
          smallestGap = gap;
          least = i;
        }
      }
    }
    return least;
  }

  private ChunkedValue value(String key, int slot) {
    return new ChunkedValue(store, PREFIX + key + slot + ".");
  }
}
