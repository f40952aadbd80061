package io.gramstream.internal.history.apply;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.catalog.Definitions;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelKey;
import io.gramstream.internal.engine.config.TopicInput;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.history.backfill.HistoryTopic;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.internal.history.replay.TopicReplay;
import io.gramstream.internal.schemas.LedgerEntry;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ReadCommittedConsumers;
import io.gramstream.internal.streams.admin.ServiceTopics;
import io.gramstream.records.Records;
import io.gramstream.schemas.Coverage;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the rows of one generation that reading its topics again would not bring back. */
final class RowLoss {
  private static final Logger LOG = LoggerFactory.getLogger(RowLoss.class);
  private static final Duration PROMPT_FITS = Duration.ofMinutes(1);
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(10);

  private final ClusterAdmin cluster;
  private final Topics topics;
  private final StoredGeneration stored;
  private final List<LedgerEntry> backfills;

  /** Null for a model that has left the file. */
  private final @Nullable ModelConfig model;

  RowLoss(
      ClusterAdmin cluster, String application, StoredRevision revision, StoredGeneration stored) {
    this.cluster = cluster;
    this.stored = stored;
    topics = new Topics(application);
    backfills = HistoryTopic.ledger(cluster, application, Generations.id(stored));
    model =
        Generations.definitions(revision, stored)
            .map(packed -> Definitions.parse(application, packed).model(stored.getName()))
            .orElse(null);
  }

  /** Whether a backfill has added the part of its topic that lies before its start. */
  boolean hasBackfilledTopic() {
    return backfills.stream().anyMatch(entry -> entry.getWhole() == null);
  }

  /**
   * A phrase for each kind of loss.
   *
   * @param joinsAgain whether its events and labels are read again, and not its joined topic
   */
  List<String> describe(boolean joinsAgain) {
    List<String> losses = new ArrayList<>();
    backfills.stream()
        .filter(entry -> entry.getWhole() != null)
        .forEach(entry -> losses.add("the rows backfilled from " + entry.getSource()));
    String events = requireNonNull(stored.getRegistration().getKeys().get(ModelKey.TOPIC.key()));
    String join = Generations.joinId(stored);
    List<String> read =
        !joinsAgain
            ? List.of(join == null ? events : topics.joined(join))
            : model == null
                ? List.of(events)
                : model.sources().stream().map(TopicInput::topic).distinct().toList();
    for (String topic : read) {
      if (cluster.topic(topic).isEmpty()) {
        losses.add("the rows of " + topic + ", which has been deleted");
        continue;
      }
      List<OffsetRange> deleted = deleted(topic);
      // A fit's coverage says nothing of the topics in front of a join.
      List<OffsetRange> counted =
          joinsAgain || deleted.isEmpty() ? deleted : counted(topic, deleted);
      if (!counted.isEmpty()) {
        losses.add(
            "the rows at "
                + OffsetRange.describe(topic, counted)
                + ", which retention has deleted");
      }
      if (!isTable() && isCompacted(topic)) {
        losses.add("the rows that compaction has removed from " + topic);
      }
    }
    return losses;
  }

  private boolean isTable() {
    return stored.getRegistration().getKeys().containsKey(ModelKey.PRIMARY_KEY.key());
  }

  /** The offsets from the model's start to each partition's first record. */
  private List<OffsetRange> deleted(String topic) {
    List<Long> starts = hasBackfilledTopic() ? List.of() : stored.getRegistration().getStarts();
    return TopicReplay.retained(cluster, topic).stream()
        .map(
            kept ->
                new OffsetRange(
                    kept.partition(),
                    kept.partition() < starts.size() ? starts.get(kept.partition()) : 0,
                    kept.from()))
        .filter(range -> range.to() > range.from())
        .toList();
  }

  /** The part of those offsets whose rows some group still has, by its published fit. */
  private List<OffsetRange> counted(String topic, List<OffsetRange> deleted) {
    boolean hasWindow = stored.getRegistration().getKeys().containsKey(ModelKey.WINDOW.key());
    if (model == null || mayHaveUnpublishedRows(model, hasWindow)) {
      return deleted;
    }
    Map<Integer, Long> deletedBefore = hasWindow ? firstTimestamps(topic, deleted) : Map.of();
    Map<String, List<OffsetRange>> byFit = new ConcurrentHashMap<>();
    String prefix = DeltaCodec.key(stored.getName(), List.of());
    TopicReplay.RecordHandler reader =
        record -> {
          String key = record.key() == null ? "" : new String(record.key(), UTF_8);
          if (key.startsWith(prefix)) {
            byFit.put(
                key,
                record.value() == null
                    ? List.of()
                    : covered(
                        Records.readPath(record.value(), record.headers()),
                        deleted,
                        deletedBefore));
          }
        };
    new TopicReplay(cluster, topics.paths(), offsets -> {})
        .run(TopicReplay.retained(cluster, topics.paths()), () -> reader);
    Map<Integer, OffsetRange> widest = new TreeMap<>();
    byFit.values().stream()
        .flatMap(List::stream)
        .forEach(
            range -> widest.merge(range.partition(), range, (a, b) -> a.from() < b.from() ? a : b));
    return List.copyOf(widest.values());
  }

  /**
   * Whether a group can have rows for long that no fit shows. A window takes such rows away in
   * time.
   */
  private static boolean mayHaveUnpublishedRows(ModelConfig model, boolean hasWindow) {
    Duration every = model.trigger().every();
    return !hasWindow
        && (model.limits().minRows() > 1 || every == null || every.compareTo(PROMPT_FITS) > 0);
  }

  private List<OffsetRange> covered(
      PathRecord fit, List<OffsetRange> deleted, Map<Integer, Long> deletedBefore) {
    List<OffsetRange> ranges = new ArrayList<>();
    if (FitExtensions.generation(fit.getExtensions()) != stored.getGeneration()) {
      return ranges;
    }
    long oldestRow =
        FitExtensions.get(fit.getExtensions(), FitExtensions.TIME_SPAN)
            .path("from")
            .asLong(Long.MIN_VALUE);
    for (Coverage part : fit.getCoverage()) {
      for (OffsetRange gone : deleted) {
        boolean leftWindow =
            deletedBefore.getOrDefault(gone.partition(), Long.MAX_VALUE) < oldestRow;
        if (gone.partition() == part.getPartition() && part.getFirst() < gone.to() && !leftWindow) {
          ranges.add(new OffsetRange(gone.partition(), part.getFirst(), gone.to()));
        }
      }
    }
    return ranges;
  }

  /** By partition, the timestamp of its first record. No deleted event is taken to be later. */
  private Map<Integer, Long> firstTimestamps(String topic, List<OffsetRange> deleted) {
    Map<TopicPartition, Long> wanted = new HashMap<>();
    deleted.forEach(range -> wanted.put(new TopicPartition(topic, range.partition()), 0L));
    Map<Integer, Long> timestamps = new HashMap<>();
    try (Consumer<byte[], byte[]> consumer =
        ReadCommittedConsumers.open(cluster.properties(), Map.of())) {
      consumer
          .offsetsForTimes(wanted, READ_TIMEOUT)
          .forEach(
              (partition, first) -> {
                if (first != null) {
                  timestamps.put(partition.partition(), first.timestamp());
                }
              });
    }
    return timestamps;
  }

  /** False too if the caller may not see the topic's settings, which the service does not need. */
  private boolean isCompacted(String topic) {
    try {
      return new ServiceTopics(cluster).isCompacted(topic);
    } catch (ServiceException e) {
      if (e.getCause() instanceof AuthorizationException) {
        LOG.warn(
            "{}; if it is compacted, a rebuild loses the rows that it no longer has",
            e.getMessage());
        return false;
      }
      throw e;
    }
  }
}
