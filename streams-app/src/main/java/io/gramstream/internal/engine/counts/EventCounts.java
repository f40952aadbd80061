package io.gramstream.internal.engine.counts;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FieldOrExpression;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.schemas.StoredCounts;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What became of one model's events: a mergeable accumulator of bounded size, the same in the
 * service, in replays and for files. Not thread-safe.
 */
public final class EventCounts {
  /** A stop must outrank the task's earlier reports, also those of events that it has lost. */
  private static final long STOP_REVISION = 1L << 56;

  private final RowSpec rowSpec;
  private final SeenFields fields;
  private final CauseCounts skipped = new CauseCounts();
  private final CauseCounts rejected = new CauseCounts();
  private final CauseCounts refused = new CauseCounts();
  private final CauseCounts notes = new CauseCounts();
  private final LabelCounts labels = new LabelCounts();
  private long accepted;
  private long filtered;
  private long streak;
  private @Nullable String stopped;
  private @Nullable String stoppedPartition;

  /** Empty counts that can only be combined with others. */
  public EventCounts(ModelConfig model) {
    this(model, model.accumulation().encoder(new Event()));
  }

  /** Empty counts of the events that this encoder reads. */
  public EventCounts(ModelConfig model, RowEncoder encoder) {
    this(model.accumulation().rowSpec(), new SeenFields(encoder.fields()));
  }

  private EventCounts(RowSpec rowSpec, SeenFields fields) {
    this.rowSpec = rowSpec;
    this.fields = fields;
  }

  /** Empty counts of the same model. */
  public EventCounts emptyCopy() {
    return new EventCounts(rowSpec, new SeenFields(fields));
  }

  /** Looks at an event that could be decoded, and at the encoder's notes on it. */
  public void inspect(Event event, List<String> eventNotes) {
    fields.accept(event);
    addNotes(eventNotes, 1);
  }

  /** Counts an event's outcome. The place is asked for only if the cause is new. */
  public void count(RowOutcome outcome, Supplier<String> place) {
    if (outcome.isAccepted()) {
      accepted++;
      streak = 0;
    } else if (outcome.status() == RowOutcome.Status.FILTERED) {
      filtered++;
    } else {
      streak++;
      (outcome.status() == RowOutcome.Status.SKIPPED ? skipped : rejected)
          .add(outcome.cause(), 1, place);
    }
  }

  /** Counts accepted events that showed no new field, and each had these notes. */
  public void addAccepted(long count, List<String> eventNotes) {
    if (count > 0) {
      accepted += count;
      streak = 0;
      fields.repeat(count);
      addNotes(eventNotes, count);
    }
  }

  /** The same for filtered events. */
  public void addFiltered(long count, List<String> eventNotes) {
    if (count > 0) {
      filtered += count;
      fields.repeat(count);
      addNotes(eventNotes, count);
    }
  }

  /** Ends a run of dropped events at one that another task will count; false if there was none. */
  public boolean endStreak() {
    boolean ended = streak > 0;
    streak = 0;
    return ended;
  }

  /** Counts accepted rows of a group that the merge stage has left out. */
  public void addRefused(long rows, String cause, String group) {
    refused.add(cause, rows, () -> group);
  }

  /** Says that no later fit of the model could be right, whichever partition's rows it has. */
  public void stop(String cause) {
    stopped = stopped == null ? cause : stopped;
  }

  /** The cause given to {@link #stop}; null if it was not called. */
  public @Nullable String stopped() {
    return stopped;
  }

  /** Says that the model takes no more events from a partition: which, and why. */
  public void stopPartition(String partitionAndCause) {
    stoppedPartition = stoppedPartition == null ? partitionAndCause : stoppedPartition;
  }

  /** The text given to {@link #stopPartition}; null if it was not called. */
  public @Nullable String stoppedPartition() {
    return stoppedPartition;
  }

  /** Whether the names of the event just inspected should be passed to {@link #addNames}. */
  public boolean wantsNames() {
    return fields.wantsNames();
  }

  /** Takes the names of an event's fields, to suggest in place of those that are never seen. */
  public void addNames(Collection<String> names) {
    fields.addNames(names);
  }

  /** Rises whenever more is known of the events' fields. */
  public long fieldsRevision() {
    return fields.revision();
  }

  /** Adds the counts of other events of the same model. */
  public void combine(StoredCounts other) {
    accepted += other.getAccepted();
    filtered += other.getFiltered();
    streak += other.getStreak();
    skipped.combine(other.getSkipped());
    rejected.combine(other.getRejected());
    refused.combine(other.getRefused());
    notes.combine(other.getNotes());
    fields.combine(other.getFields());
    stopped = stopped == null ? other.getStopped() : stopped;
    stoppedPartition = stoppedPartition == null ? other.getStoppedPartition() : stoppedPartition;
    if (other.getLabels() != null) {
      labels.combine(other.getLabels());
    }
  }

  /** A view, to be serialised or combined at once. */
  public StoredCounts stored() {
    return new StoredCounts(
        accepted,
        filtered,
        streak,
        skipped.stored(),
        rejected.stored(),
        refused.stored(),
        notes.stored(),
        fields.stored(),
        stopped,
        labels.stored(),
        stoppedPartition);
  }

  /** The {@link #revision} of stored counts. */
  public static long revision(StoredCounts counts) {
    return counts.getAccepted()
        + counts.getFiltered()
        + counts.getSkipped().getTotal()
        + counts.getRejected().getTotal()
        + stopRevision(counts.getStopped(), counts.getStoppedPartition())
        + LabelCounts.revision(counts.getLabels());
  }

  /** Rises with each event, and at a stop, so it tells the newer of one task's reports. */
  public long revision() {
    return events() + stopRevision(stopped, stoppedPartition) + labels.revision();
  }

  private static long stopRevision(@Nullable String stopped, @Nullable String stoppedPartition) {
    return (stopped == null ? 0 : STOP_REVISION) + (stoppedPartition == null ? 0 : STOP_REVISION);
  }

  public long events() {
    return accepted + filtered + skipped.total() + rejected.total();
  }

  public long accepted() {
    return accepted;
  }

  public long filtered() {
    return filtered;
  }

  public CauseCounts skipped() {
    return skipped;
  }

  public CauseCounts rejected() {
    return rejected;
  }

  public LabelCounts labels() {
    return labels;
  }

  /** The events that are in no fit though they were not filtered, by the name of their outcome. */
  public Map<String, CauseCounts> dropped() {
    Map<String, CauseCounts> dropped = new LinkedHashMap<>();
    dropped.put("skipped", skipped);
    dropped.put("rejected", rejected);
    dropped.put("refused", refused);
    return dropped;
  }

  /** What the model's fits say of these events. */
  public EventSummary summary() {
    return new EventSummary(new EventWarnings(this).all(), figures(), publishedSpec());
  }

  CauseCounts refused() {
    return refused;
  }

  CauseCounts notes() {
    return notes;
  }

  SeenFields fields() {
    return fields;
  }

  /** The events skipped or rejected since the last row, summed over the partitions. */
  long streak() {
    return streak;
  }

  /** Counts these doubts about so many events. */
  public void addNotes(List<String> eventNotes, long count) {
    for (int i = 0; i < eventNotes.size(); i++) {
      notes.add(eventNotes.get(i), count, () -> "");
    }
  }

  private @Nullable String figures() {
    if (accepted == events() && labels.revision() == 0) {
      return null;
    }
    StringJoiner ofLabels = new StringJoiner(",", ",\"labels\":{", "}").setEmptyValue("");
    if (labels.revision() > 0) {
      labels.figures().forEach((name, count) -> ofLabels.add("\"" + name + "\":" + count));
    }
    return "{\"accepted\":%s,\"filtered\":%s,\"skipped\":%s,\"rejected\":%s%s}"
        .formatted(accepted, filtered, skipped.total(), rejected.total(), ofLabels);
  }

  /**
   * An {@code offset} such as {@code a-b} may name a field. It becomes a term once the events have
   * shown that it is an expression: they have its operands, and no field of that name.
   */
  private @Nullable RowSpec publishedSpec() {
    FieldOrExpression offset = rowSpec.offset();
    boolean isExpression =
        offset != null
            && offset.expression() != null
            && fields.events() > 0
            && !fields.has(offset.text())
            && (offset.operands().isEmpty() || offset.operands().stream().anyMatch(fields::has));
    return isExpression ? rowSpec.withOffsetAsTerm() : null;
  }
}
