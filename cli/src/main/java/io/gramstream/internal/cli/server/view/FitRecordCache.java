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
import org.apache.kafka.common.header.internals.RecordHeaders;

/** Reads the records of a {@link FitSummary} on demand, and caches them. Thread-safe. */
public final class FitRecordCache implements AutoCloseable {
  private static final int MAX_VERSIONS = 500;
  private static final int MAX_HISTORY_BYTES = 2 << 20;
  private static final long MAX_HISTORY_OFFSETS = 100_000;
  private static final long CACHE_BYTES = 16 << 20;
  private static final int RECORD_OVERHEAD = 400;

  /**
   * A record of the coefficients topic, and when it was published. A pin publishes an old fit anew.
   */
  public record ServedFit(CoefficientsRecord fit, long publishedAt) {}

  /** The records that were read for a summary, oldest first. */
  private record CachedRecords(FitSummary summary, List<ConsumerRecord<byte[], byte[]>> records) {
    int bytes() {
      return records.stream().mapToInt(record -> RECORD_OVERHEAD + record.value().length).sum();
    }
  }

  private final Topics topics;

  /** Two scanners, so that predictions do not wait behind the dashboard's longer reads. */
  private final KeyScanner predictionScanner;

  private final KeyScanner dashboardScanner;
  private final Cache<String, CachedRecords> paths = cache();
  private final Cache<String, CachedRecords> histories = cache();

  FitRecordCache(ClusterAdmin cluster, Topics topics) {
    this.topics = topics;
    predictionScanner = new KeyScanner(cluster, 16 << 10);
    dashboardScanner = new KeyScanner(cluster, 1 << 20);
  }

  /** The summary's version, or a later one if compaction has just removed that. */
  public Optional<CoefficientsRecord> coefficients(FitSummary fit) {
    List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
    predictionScanner.between(
        partition(fit), fit.offset(), fit.offset() + 1, fit.key(), found::add);
    if (found.isEmpty()) {
      predictionScanner.since(
          topics.coefficients(), fit.partition(), fit.timestamp(), fit.key(), found::add);
    }
    return found.stream()
        .filter(record -> record.value() != null)
        .findFirst()
        .map(FitRecordCache::read);
  }

  /** The path of the summary's version, or unless that is pinned, of a later one. */
  public Optional<PathRecord> path(FitSummary fit) {
    CachedRecords cached = paths.getIfPresent(fit.key());
    if (cached == null || !cached.summary().equals(fit)) {
      cached = new CachedRecords(fit, List.of());
      if (fit.pin() != null) {
        cached = findPath(topics.pinned(), fit, 0);
      }
      // A path is stamped no earlier than its fit began, unless the brokers set their own times.
      for (long since : new long[] {Math.min(fit.fittedAt(), fit.timestamp()), 0}) {
        cached = cached.records().isEmpty() ? findPath(topics.paths(), fit, since) : cached;
      }
      if (!cached.records().isEmpty()) {
        paths.put(fit.key(), cached);
      }
    }
    return cached.records().stream().findFirst().map(FitRecordCache::readPath);
  }

  /** The newest versions that compaction has left, up to the summary's, oldest first. */
  public List<ServedFit> history(FitSummary fit) {
    long from = Math.max(0, fit.offset() - MAX_HISTORY_OFFSETS);
    VersionHistory versions = new VersionHistory();
    CachedRecords cached = histories.getIfPresent(fit.key());
    if (cached != null
        && cached.summary().partition() == fit.partition()
        && cached.summary().offset() <= fit.offset()) {
      long oldest = from;
      cached.records().stream().filter(record -> record.offset() >= oldest).forEach(versions::add);
      from = Math.max(from, cached.summary().offset() + 1);
    }
    if (from <= fit.offset()) {
      dashboardScanner.between(
          partition(fit),
          from,
          fit.offset() + 1,
          fit.key(),
          record -> {
            versions.add(record);
            return false;
          });
      histories.put(fit.key(), new CachedRecords(fit, List.copyOf(versions.records)));
    }
    return versions.records.stream()
        .map(record -> new ServedFit(read(record), record.timestamp()))
        .toList();
  }

  @Override
  public void close() {
    predictionScanner.close();
    dashboardScanner.close();
  }

  private CachedRecords findPath(String topic, FitSummary fit, long since) {
    List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
    dashboardScanner.since(
        topic,
        fit.partition(),
        since,
        fit.key(),
        record ->
            record.value() != null
                && isCurrent(readPath(record), fit)
                && found.add(detached(record)));
    return new CachedRecords(fit, found);
  }

  /** A group that has expired and returned restarts its versions, so the time is compared too. */
  private static boolean isCurrent(PathRecord path, FitSummary fit) {
    return (fit.pin() == null
            ? path.getVersion() >= fit.version()
            : path.getVersion() == fit.version())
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

  /** A copy to cache: headers that are still unread would keep their whole fetch on the heap. */
  private static ConsumerRecord<byte[], byte[]> detached(ConsumerRecord<byte[], byte[]> record) {
    ConsumerRecord<byte[], byte[]> copy =
        new ConsumerRecord<>(
            record.topic(),
            record.partition(),
            record.offset(),
            record.timestamp(),
            record.timestampType(),
            0,
            0,
            record.key(),
            record.value(),
            new RecordHeaders(),
            Optional.empty());
    record.headers().forEach(header -> copy.headers().add(header.key(), header.value()));
    return copy;
  }

  private static Cache<String, CachedRecords> cache() {
    return Caffeine.newBuilder()
        .maximumWeight(CACHE_BYTES)
        .weigher((String key, CachedRecords found) -> RECORD_OVERHEAD + found.bytes())
        .build();
  }

  /** The newest records of a key since its last tombstone, within the limits. */
  private static final class VersionHistory {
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
