package io.gramstream.internal.cli.server.view;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** The records that listings stand for, read on demand and kept for a while. Thread-safe. */
public final class FitRecordCache implements AutoCloseable {
  private static final int MAX_VERSIONS = 500;
  private static final int MAX_HISTORY_BYTES = 2 << 20;
  private static final long HISTORY_OFFSETS = 100_000;
  private static final long CACHE_BYTES = 16 << 20;
  private static final int RECORD_OVERHEAD = 400;

  /** What was read for a listing, oldest first. */
  private record Found(FitSummary listing, List<ConsumerRecord<byte[], byte[]>> records) {
    int bytes() {
      return records.stream().mapToInt(record -> RECORD_OVERHEAD + record.value().length).sum();
    }
  }

  private final Topics topics;

  /** Predictions do not wait behind the dashboard's longer reads. */
  private final KeyScanner quick;

  private final KeyScanner slow;
  private final Cache<String, Found> paths = cache();
  private final Cache<String, Found> histories = cache();

  FitRecordCache(ClusterAdmin cluster, Topics topics) {
    this.topics = topics;
    quick = new KeyScanner(cluster, 16 << 10);
    slow = new KeyScanner(cluster, 1 << 20);
  }

  /** The listed version, or a later one if compaction has just taken that. */
  public Optional<CoefficientsRecord> coefficients(FitSummary fit) {
    List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
    quick.between(partition(fit), fit.offset(), fit.offset() + 1, fit.key(), found::add);
    if (found.isEmpty()) {
      quick.since(topics.coefficients(), fit.partition(), fit.timestamp(), fit.key(), found::add);
    }
    return found.stream()
        .filter(record -> record.value() != null)
        .findFirst()
        .map(FitRecordCache::read);
  }

  /** The path of the listed version, or of a later one. */
  public Optional<PathRecord> path(FitSummary fit) {
    Found known = paths.getIfPresent(fit.key());
    if (known == null || !known.listing().equals(fit)) {
      // The two records of a fit have one timestamp, unless the brokers set their own.
      known = findPath(fit, fit.timestamp());
      known = known.records().isEmpty() ? findPath(fit, 0) : known;
      if (!known.records().isEmpty()) {
        paths.put(fit.key(), known);
      }
    }
    return known.records().stream().findFirst().map(FitRecordCache::readPath);
  }

  /** The newest versions that compaction has left, up to the listed one, oldest first. */
  public List<CoefficientsRecord> history(FitSummary fit) {
    long from = Math.max(0, fit.offset() - HISTORY_OFFSETS);
    Versions versions = new Versions();
    Found known = histories.getIfPresent(fit.key());
    if (known != null
        && known.listing().partition() == fit.partition()
        && known.listing().offset() <= fit.offset()) {
      long oldest = from;
      known.records().stream().filter(record -> record.offset() >= oldest).forEach(versions::add);
      from = Math.max(from, known.listing().offset() + 1);
    }
    if (from <= fit.offset()) {
      slow.between(
          partition(fit),
          from,
          fit.offset() + 1,
          fit.key(),
          record -> {
            versions.add(record);
            return false;
          });
      histories.put(fit.key(), new Found(fit, List.copyOf(versions.records)));
    }
    return versions.records.stream().map(FitRecordCache::read).toList();
  }

  @Override
  public void close() {
    quick.close();
    slow.close();
  }

  private Found findPath(FitSummary fit, long since) {
    List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
    slow.since(
        topics.paths(),
        fit.partition(),
        since,
        fit.key(),
        record ->
            record.value() != null
                && isCurrent(readPath(record), fit)
                && found.add(detached(record)));
    return new Found(fit, found);
  }

  /** A group that has expired and come back counts its versions anew, so the time decides too. */
  private static boolean isCurrent(PathRecord path, FitSummary fit) {
    return path.getVersion() >= fit.version()
        && Objects.requireNonNullElse(path.getFittedAt(), Long.MAX_VALUE) >= fit.fittedAt();
  }

  private TopicPartition partition(FitSummary fit) {
    return new TopicPartition(topics.coefficients(), fit.partition());
  }

  private static CoefficientsRecord read(ConsumerRecord<byte[], byte[]> record) {
    return Records.readCoefficients(record.value(), record.headers());
  }

  private static PathRecord readPath(ConsumerRecord<byte[], byte[]> record) {
    return Records.readPath(record.value(), record.headers());
  }

  /** A copy for a cache: headers that nobody has read keep their whole fetch on the heap. */
  private static ConsumerRecord<byte[], byte[]> detached(ConsumerRecord<byte[], byte[]> record) {
    ConsumerRecord<byte[], byte[]> copy =
        new ConsumerRecord<>(
            record.topic(), record.partition(), record.offset(), record.key(), record.value());
    record.headers().forEach(header -> copy.headers().add(header.key(), header.value()));
    return copy;
  }

  private static Cache<String, Found> cache() {
    return Caffeine.newBuilder()
        .maximumWeight(CACHE_BYTES)
        .weigher((String key, Found found) -> RECORD_OVERHEAD + found.bytes())
        .build();
  }

  /** The newest records of a key since its last tombstone, within the limits. */
  private static final class Versions {
    final Deque<ConsumerRecord<byte[], byte[]>> records = new ArrayDeque<>();
    private long bytes;

    void add(ConsumerRecord<byte[], byte[]> record) {
      if (record.value() == null) {
        records.clear();
        bytes = 0;
        return;
      }
      records.add(detached(record));
      bytes += record.value().length;
      while (records.size() > MAX_VERSIONS || (bytes > MAX_HISTORY_BYTES && records.size() > 1)) {
        bytes -= records.remove().value().length;
      }
    }
  }
}
