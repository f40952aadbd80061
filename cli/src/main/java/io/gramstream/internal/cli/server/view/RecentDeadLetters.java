package io.gramstream.internal.cli.server.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.streams.preaggregate.DeadLetters;
import io.gramstream.schemas.RecordFormatException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Each model's dead letters of the last 24 hours. A fixed span gives every instance the same count,
 * whenever it started, and bounds what is read at the start. Thread-safe.
 */
public final class RecentDeadLetters implements TopicTailer.RecordListener {
  private static final long MINUTE = Duration.ofMinutes(1).toMillis();
  private static final long SPAN = Duration.ofDays(1).toMillis();
  private static final int MAX_KEPT = 50;
  private static final int MAX_TEXT_LENGTH = 1000;

  private static final Comparator<RejectedEvent> BY_TIME =
      Comparator.comparingLong(RejectedEvent::time)
          .thenComparingInt(RejectedEvent::partition)
          .thenComparingLong(RejectedEvent::offset);

  /** A rejected event, with its position on its input topic. */
  public record RejectedEvent(
      long time, String cause, String topic, int partition, long offset, String value) {}

  private static final class ModelDeadLetters {
    final NavigableMap<Long, Long> countsByMinute = new TreeMap<>();
    final NavigableSet<RejectedEvent> newest = new TreeSet<>(BY_TIME);
  }

  private final Map<String, ModelDeadLetters> models = new HashMap<>();
  private final LongSupplier clock;

  RecentDeadLetters(LongSupplier clock) {
    this.clock = clock;
  }

  @Override
  public long since() {
    return Math.max(0, (clock.getAsLong() - SPAN) / MINUTE * MINUTE);
  }

  @Override
  public synchronized void accept(ConsumerRecord<byte[], byte[]> record) {
    ModelDeadLetters model =
        models.computeIfAbsent(DeadLetters.modelId(record.headers()), id -> new ModelDeadLetters());
    try {
      model.newest.add(
          new RejectedEvent(
              record.timestamp(),
              header(record, "cause"),
              header(record, "topic"),
              Integer.parseInt(header(record, "partition")),
              Long.parseLong(header(record, "offset")),
              text(record.value())));
    } catch (NumberFormatException e) {
      throw new RecordFormatException("its headers name no partition and offset", e);
    }
    model.countsByMinute.merge(record.timestamp() / MINUTE * MINUTE, 1L, Long::sum);
    trim(model);
  }

  public synchronized long count(Generation model) {
    return current(model)
        .flatMap(each -> each.countsByMinute.values().stream())
        .mapToLong(Long::longValue)
        .sum();
  }

  /** The newest few, newest first. */
  public synchronized List<RejectedEvent> newest(Generation model) {
    return current(model)
        .flatMap(each -> each.newest.stream())
        .sorted(BY_TIME.reversed())
        .limit(MAX_KEPT)
        .toList();
  }

  /** Those of a generation and of its join. A rebuild rejects the same events again. */
  private Stream<ModelDeadLetters> current(Generation model) {
    List<ModelDeadLetters> found =
        Stream.of(model.model().id(), Generations.joinId(model.stored()))
            .distinct()
            .map(models::get)
            .filter(Objects::nonNull)
            .toList();
    found.forEach(this::trim);
    return found.stream();
  }

  private void trim(ModelDeadLetters model) {
    long since = since();
    model.countsByMinute.headMap(since).clear();
    while (model.newest.size() > MAX_KEPT
        || (!model.newest.isEmpty() && model.newest.first().time() < since)) {
      model.newest.pollFirst();
    }
  }

  private static String header(ConsumerRecord<byte[], byte[]> record, String name) {
    Header header = record.headers().lastHeader(name);
    return header == null ? "" : text(header.value());
  }

  private static String text(byte @Nullable [] bytes) {
    if (bytes == null) {
      return "";
    }
    return new String(bytes, 0, Math.min(bytes.length, MAX_TEXT_LENGTH), UTF_8)
        + (bytes.length > MAX_TEXT_LENGTH ? "…" : "");
  }
}
