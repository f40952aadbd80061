package io.gramstream.internal.streams.join;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.config.LabelKeys;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.TopicInput;
import io.gramstream.internal.engine.label.JoinedRecords;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.JoinHead;
import io.gramstream.internal.schemas.JoinRecord;
import io.gramstream.internal.schemas.StoredRecord;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One model in one task of the join. When the {@link LowWatermark} is {@code grace} past the end of
 * an event's window, it writes the event with its first label or none. A label is kept twice as
 * long as an event waits, for events that come late.
 */
final class WindowCloser {
  private static final Logger LOG = LoggerFactory.getLogger(WindowCloser.class);

  /** How soon it looks again at a window that the clock has passed, and the watermark has not. */
  private static final long RETRY_MILLIS = 200;

  private static final RowOutcome TOO_LATE =
      RowOutcome.rejected(
          "it came so late that labels of its time have expired; a longer 'grace' keeps them");

  private final ProcessorContext<byte[], RoutedValue> context;
  private final String model;
  private final List<TopicInput> sources;
  private final long within;
  private final long wait;
  private final JoinBuffer buffer;
  private final JoinHead head;
  private final LowWatermark watermark;
  private final JoinCounts counts;
  private final String joinedTopic;
  private final LogRateLimiter lateWarnings = new LogRateLimiter();
  private final LogRateLimiter unmatchedNotes = new LogRateLimiter();

  private long notBefore;

  WindowCloser(
      ProcessorContext<byte[], RoutedValue> context,
      ModelConfig model,
      JoinBuffer buffer,
      TopicLayout layout,
      StageServices services) {
    LabelKeys keys = Objects.requireNonNull(model.accumulation().label());
    this.context = context;
    this.model = model.name();
    joinedTopic = keys.joinedTopic();
    this.buffer = buffer;
    sources = model.sources();
    within = keys.within().toMillis();
    wait = within + keys.grace().toMillis();
    head = buffer.head();
    watermark = new LowWatermark(services.cluster(), buffer, sources, keys.grace().toMillis());
    counts = new JoinCounts(context, JoinCounts.Counter.JOIN, model, layout, services);
    countArrivals();
  }

  /** Follows {@link JoinBuffer#add}. */
  void onRecord(JoinRecord record, boolean late, long now) {
    countArrivals();
    if (late && lateWarnings.tryAcquire(now)) {
      LOG.warn(
          "model {}: the label at {} is late: its time is {}, and windows are closed through {}{}",
          quote(model),
          JoinCounts.place(partitionOf(record), record.getOffset()),
          Instant.ofEpochMilli(record.getTime()),
          Instant.ofEpochMilli(head.getClosedThrough()),
          lateWarnings.suffix());
    }
  }

  /** When {@link #punctuate} next has work. No watermark is ahead of the clock. */
  long nextDue() {
    return Math.min(windowsDue(), counts.nextDue());
  }

  void punctuate(long now) {
    if (windowsDue() <= now) {
      long reached = watermark.current();
      boolean more = reached > deadline() && closeBatch(reached, now);
      notBefore = more ? now : now + RETRY_MILLIS;
    }
    counts.punctuate(now);
  }

  /** The event time that all its partitions have reached; {@code Long.MIN_VALUE} while unknown. */
  long reached() {
    return watermark.current();
  }

  /**
   * Whether it has come as far as this event time, and has closed the windows that were due then.
   */
  boolean hasPassed(long time) {
    return reached() >= time && deadline() >= time;
  }

  private long windowsDue() {
    return Math.max(deadline(), notBefore);
  }

  /** The event time after which a window closes or a label expires. */
  private long deadline() {
    return Math.min(after(buffer.events(), wait), after(buffer.labels().queue(), 2 * wait));
  }

  private static long after(TimeQueue queue, long millis) {
    return queue.firstTime() == Long.MAX_VALUE ? Long.MAX_VALUE : queue.firstTime() + millis;
  }

  /** Returns whether more is due. No label expires while an event that may need it is due. */
  private boolean closeBatch(long reached, long now) {
    boolean more =
        buffer.events().poll(reached - wait, event -> close(event, now))
            || buffer.labels().queue().poll(reached - 2 * wait, label -> expire(label, now));
    buffer.saveHead();
    counts.save();
    return more;
  }

  /** Returns the size of the event's label. */
  private int close(JoinRecord event, long now) {
    StoredRecord content = event.getContent();
    byte[] key = JoinedRecords.key(content);
    byte[] value = JoinedRecords.value(content);
    // Its row could lack a label that it has. The test ignores its id, so it favours no outcome.
    if (event.getTime() <= head.getExpiredThrough()) {
      counts.labels().addClosed(false);
      Record<byte[], byte[]> record = new Record<>(key, value, now, JoinedRecords.headers(content));
      counts.dropEvent(record, partitionOf(event), event.getOffset(), TOO_LATE, now);
      return 0;
    }
    long end = event.getTime() + within;
    JoinRecord label = buffer.labels().match(event.getId(), event.getTime(), end);
    head.setClosedThrough(Math.max(head.getClosedThrough(), end));
    counts.labels().addClosed(label != null);
    counts.endStreak();
    Headers headers =
        JoinedRecords.joinedHeaders(content, label == null ? null : label.getContent());
    context.forward(
        new Record<>(
            key, new RoutedValue(RoutedValue.Route.JOINED, value, joinedTopic), now, headers));
    return label == null ? 0 : label.getContent().getValue().remaining();
  }

  private int expire(JoinRecord label, long now) {
    head.setExpiredThrough(Math.max(head.getExpiredThrough(), label.getTime()));
    if (!buffer.labels().forget(label)) {
      counts.labels().addUnmatched();
      if (unmatchedNotes.tryAcquire(now)) {
        LOG.info(
            "model {}: the label at {} matched no event{}",
            quote(model),
            JoinCounts.place(partitionOf(label), label.getOffset()),
            unmatchedNotes.suffix());
      }
    }
    return 0;
  }

  private void countArrivals() {
    counts.labels().setArrivals(head.getEvents(), head.getLabels(), head.getLate());
  }

  private TopicPartition partitionOf(JoinRecord record) {
    return new TopicPartition(
        sources.get(record.getLabel() ? 1 : 0).topic(), record.getPartition());
  }
}
