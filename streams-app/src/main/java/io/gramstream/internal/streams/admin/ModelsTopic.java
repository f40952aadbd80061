package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * The first partition of the models topic. It has a {@link Registration} under each model's name,
 * as release 0.1.0 wrote them, and the revisions. After the first {@code apply} only those count.
 *
 * <p>A revision is one record, so a change is made whole or not at all. Of several with one number
 * the first in the log wins, which is a compare-and-set. Each has a key of its own, so compaction
 * never chooses between them.
 */
public record ModelsTopic(ClusterAdmin cluster, String application) {
  /** With the record around it, a revision stays within a broker's default limit. */
  private static final int MAX_REVISION_BYTES = 900 << 10;

  private static final Duration READ_TIMEOUT = Duration.ofSeconds(60);
  private static final String REVISION_HEADER = "gramstream.revision";
  private static final String REVISION_KEY = "#revision/";

  /** The value of a revision that release 0.1.0 may pass over: a model that does not run. */
  private static final byte[] HARMLESS =
      StoredValueCodec.REGISTRATION.write(new Registration(0L, Map.of(), "", false, List.of()));

  /** The value of one that it could not run: a format version that makes it refuse to start. */
  private static final byte[] UNREADABLE = {2};

  /** What the topic holds. */
  private static final class Contents {
    final Map<String, Registration> registrations = new TreeMap<>();
    final Set<String> revisionKeys = new LinkedHashSet<>();
    final Map<Long, String> winners = new HashMap<>();
    long newestNumber;
    byte @Nullable [] newest;

    void add(ConsumerRecord<byte[], byte[]> record) {
      String key = record.key() == null ? "" : new String(record.key(), UTF_8);
      Header revision = record.headers().lastHeader(REVISION_HEADER);
      if (record.value() == null) {
        registrations.remove(key);
        revisionKeys.remove(key);
      } else if (revision != null) {
        revisionKeys.add(key);
        winners.putIfAbsent(numberIn(key), key);
        if (numberIn(key) > newestNumber) {
          newestNumber = numberIn(key);
          newest = revision.value();
        }
      } else {
        // Two instances can register a new model at once, each with its own start offsets. The
        // first wins.
        registrations.merge(
            key,
            StoredValueCodec.REGISTRATION.read(record.value()),
            (first, later) -> Registration.newBuilder(later).setStarts(first.getStarts()).build());
      }
    }
  }

  public static String name(String application) {
    return application + ".models";
  }

  TopicPartition partition() {
    return new TopicPartition(name(application), 0);
  }

  /**
   * The current revision.
   *
   * @throws ServiceException if the application has never run
   */
  public StoredRevision read() {
    Contents contents = contents();
    StoredRevision stored =
        contents.newest == null ? null : LifecycleCodecs.REVISION.read(gunzip(contents.newest));
    return stored != null && stored.getApplied() > 0
        ? stored
        : Revisions.unapplied(stored, contents.registrations);
  }

  /**
   * Makes this the current revision, and returns true, unless another of its number was first.
   *
   * @throws ModelException if it is too large
   */
  public boolean replace(StoredRevision next) {
    byte[] packed = gzip(LifecycleCodecs.REVISION.write(next));
    if (packed.length > MAX_REVISION_BYTES) {
      throw new ModelException(
          "the models and their schema files take %d KB compressed, and at most %d KB can be stored for 'apply'"
              .formatted(packed.length >> 10, MAX_REVISION_BYTES >> 10));
    }
    String key = REVISION_KEY + next.getNumber() + "/" + UUID.randomUUID();
    ProducerRecord<byte[], byte[]> record =
        record(key, next.getApplied() > 0 ? UNREADABLE : HARMLESS);
    record.headers().add(REVISION_HEADER, packed);
    send(List.of(record));
    Contents contents = contents();
    List<ProducerRecord<byte[], byte[]>> tombstones =
        contents.revisionKeys.stream()
            .filter(old -> numberIn(old) < contents.newestNumber)
            .map(old -> record(old, null))
            .toList();
    if (!tombstones.isEmpty()) {
      send(tombstones);
    }
    return key.equals(contents.winners.get(next.getNumber()));
  }

  /** Changes the registrations of an application that has had no {@code apply}. */
  void write(Map<String, Registration> changes) {
    send(changes);
    if (changes.values().stream().anyMatch(change -> !change.getStarts().isEmpty())) {
      // Compaction keeps a key's last record, so that must have the start offsets that won.
      Map<String, Registration> overridden = contents().registrations;
      overridden.keySet().retainAll(changes.keySet());
      overridden.entrySet().removeAll(changes.entrySet());
      if (!overridden.isEmpty()) {
        send(overridden);
      }
    }
  }

  private Contents contents() {
    if (cluster.topic(name(application)).isEmpty()) {
      throw new ServiceException(
          "the application " + quote(application) + " has never run on this cluster");
    }
    TopicPartition partition = partition();
    Contents contents = new Contents();
    try (Consumer<byte[], byte[]> consumer =
        ReadCommittedConsumers.open(
            cluster.properties(), Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10))) {
      consumer.assign(List.of(partition));
      consumer.seekToEnd(List.of(partition));
      long end = consumer.position(partition);
      consumer.seekToBeginning(List.of(partition));
      Instant deadline = Instant.now().plus(READ_TIMEOUT);
      while (consumer.position(partition) < end) {
        if (Instant.now().isAfter(deadline)) {
          throw new TimeoutException("no broker answered in time");
        }
        consumer.poll(Duration.ofMillis(100)).forEach(contents::add);
      }
    } catch (KafkaException e) {
      throw new ServiceException(
          "cannot read " + partition.topic() + ": " + ClusterAdmin.rootMessage(e), e);
    }
    return contents;
  }

  private void send(Map<String, Registration> changes) {
    send(
        changes.entrySet().stream()
            .map(
                each -> record(each.getKey(), StoredValueCodec.REGISTRATION.write(each.getValue())))
            .toList());
  }

  private void send(List<ProducerRecord<byte[], byte[]>> records) {
    BlockingProducer.sendAll(cluster, name(application), records);
  }

  private ProducerRecord<byte[], byte[]> record(String key, byte @Nullable [] value) {
    return new ProducerRecord<>(name(application), 0, key.getBytes(UTF_8), value);
  }

  private static long numberIn(String key) {
    return Long.parseLong(key.substring(REVISION_KEY.length(), key.lastIndexOf('/')));
  }

  private static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }

  private static byte[] gunzip(byte[] packed) {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new RecordFormatException("a stored revision of the models is damaged or cut short", e);
    }
  }
}
