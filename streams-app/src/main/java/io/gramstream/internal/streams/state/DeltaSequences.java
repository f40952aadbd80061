package io.gramstream.internal.streams.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.SequenceNumber;
import io.gramstream.internal.schemas.SequencePage;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.RoutedValue;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Sequence numbers on the records of the deltas topic, by which the merge stage detects a lost or
 * duplicate one. Sender and receiver each keep the last numbers in their own store.
 *
 * <p>A sequence for each group would make the senders' state grow with every group that there ever
 * was. So a model's groups are hashed to lanes, and each sender has a sequence for each lane. The
 * number goes in a header, which release 0.1.0 neither writes nor reads.
 */
public final class DeltaSequences {
  /** The result of checking a record's sequence number. */
  public enum SequenceCheck {
    IN_SEQUENCE,
    /** It was read before. */
    DUPLICATE,
    /** Some record of its lane, now or earlier, was lost or sent twice. */
    BROKEN
  }

  private static final String HEADER = "gramstream.sequence";

  /** For each model and partition of the merge stage. */
  private static final int LANES = 16_384;

  /** Lanes are stored in pages, so that deltas of many groups add few changelog records. */
  private static final int PAGE_LANES = 32;

  private static final long BROKEN = -1;

  /** The stored sequence number of one lane of one sender. */
  private final class LaneCounter {
    private final String pageKey;
    private final long[] page;
    private final int index;

    LaneCounter(byte[] key, int sender) {
      String text = new String(key, UTF_8);
      // The partitioner's hash, so that a lane has one receiver.
      int hash = DeltaCodec.hash(text);
      int lane = hash / mergePartitions % LANES;
      String model = text.substring(0, text.indexOf('/') + 1);
      int receiver = hash % mergePartitions;
      pageKey = prefix + model + sender + "." + receiver + "." + lane / PAGE_LANES;
      index = lane % PAGE_LANES;
      byte[] stored = store.get(pageKey);
      page =
          stored == null
              ? new long[PAGE_LANES]
              : PackedArrays.longs(StoredValueCodec.SEQUENCE_PAGE.read(stored).getNumbers());
    }

    long get() {
      return page[index];
    }

    void set(long number) {
      page[index] = number;
      store.put(
          pageKey, StoredValueCodec.SEQUENCE_PAGE.write(new SequencePage(PackedArrays.of(page))));
    }
  }

  private final KeyValueStore<String, byte[]> store;
  private final int mergePartitions;
  private final int generation;
  private final String prefix;

  /**
   * The sequences in this store.
   *
   * @param generation 0 if the store has seen every numbered record. Otherwise numbers of earlier
   *     generations are stale, and a lane continues from the first that it meets
   */
  public DeltaSequences(KeyValueStore<String, byte[]> store, int mergePartitions, int generation) {
    this.store = store;
    this.mergePartitions = mergePartitions;
    this.generation = generation;
    prefix = prefix(generation);
  }

  /** The prefixes of all the store's keys for the model with this id. */
  public List<String> prefixesOf(String model) {
    return IntStream.rangeClosed(0, generation)
        .mapToObj(each -> prefix(each) + DeltaCodec.key(model, List.of()))
        .toList();
  }

  private static String prefix(int generation) {
    return "sequence/" + generation + "/";
  }

  /** A delta record with the next sequence number of this key's lane. */
  public Record<byte[], RoutedValue> next(int sender, byte[] key, byte[] chunk, long now) {
    LaneCounter counter = new LaneCounter(key, sender);
    counter.set(counter.get() + 1);
    Headers headers = new RecordHeaders();
    headers.add(
        HEADER, StoredValueCodec.SEQUENCE_NUMBER.write(new SequenceNumber(sender, counter.get())));
    return new Record<>(key, new RoutedValue(RoutedValue.Route.DELTA, chunk), now, headers);
  }

  /**
   * Checks a record's number, and advances its lane if it is in sequence.
   *
   * @param unread whether its offset is past the task's {@link OffsetWatermark}
   */
  public SequenceCheck receive(Record<String, byte[]> record, boolean unread) {
    Header header = record.headers().lastHeader(HEADER);
    if (header == null) {
      return unread ? SequenceCheck.IN_SEQUENCE : SequenceCheck.DUPLICATE;
    }
    SequenceNumber sent = StoredValueCodec.SEQUENCE_NUMBER.read(header.value());
    LaneCounter counter = new LaneCounter(record.key().getBytes(UTF_8), sent.getSender());
    long last = counter.get();
    if (last == BROKEN) {
      return SequenceCheck.BROKEN;
    }
    boolean unknown = last == 0 && generation > 0;
    if (!unread && (unknown || sent.getNumber() <= last)) {
      return SequenceCheck.DUPLICATE;
    }
    boolean inOrder = unknown || sent.getNumber() == last + 1;
    counter.set(inOrder ? sent.getNumber() : BROKEN);
    return inOrder ? SequenceCheck.IN_SEQUENCE : SequenceCheck.BROKEN;
  }
}
