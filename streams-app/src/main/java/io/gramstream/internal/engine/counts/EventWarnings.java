package io.gramstream.internal.engine.counts;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.EventField;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The sentences about a model's events, and the rules for when they are warnings. */
public record EventWarnings(EventCounts counts) {
  /** Skipped and rejected rows matter from one in so many unfiltered events. */
  private static final int ONE_IN = 100;

  /** Some labels always fall beyond their window, so more of them may be unmatched. */
  private static final int UNMATCHED_ONE_IN = 10;

  /** They also matter after so many in a row, which a long history would dilute. */
  private static final int MIN_STREAK = 100;

  /**
   * What a warning is about. One with a bit is worth a fit of its own, since it may mean that no
   * more rows come. The bits are stored, and must stay within a byte.
   */
  public enum Concern {
    UNSEEN_FIELD(1),
    DROPPED_ROWS(2),
    DROPPED_STREAK(4),
    STOPPED(8),
    LOST_LABELS(16),
    NOTE(0),
    REFUSED_ROWS(0);

    private final int bit;

    Concern(int bit) {
      this.bit = bit;
    }

    public int bit() {
      return bit;
    }
  }

  /** One warning. */
  public record EventWarning(Concern concern, String text) {}

  /** Every warning, those that may explain the others first. */
  public List<EventWarning> all() {
    List<EventWarning> all = new ArrayList<>(ofValues());
    if (counts.stoppedPartition() != null) {
      String text = "the model takes no more events from " + counts.stoppedPartition();
      all.add(0, new EventWarning(Concern.STOPPED, text));
    }
    if (counts.stopped() != null) {
      all.add(0, new EventWarning(Concern.STOPPED, "the model has stopped: " + counts.stopped()));
    }
    long dropped = counts.skipped().total() + counts.rejected().total();
    if (dropped * ONE_IN >= unfiltered()) {
      addWithCause(all, Concern.DROPPED_ROWS, skipped(), counts.skipped());
      addWithCause(all, Concern.DROPPED_ROWS, rejected(), counts.rejected());
    }
    if (counts.streak() >= MIN_STREAK && counts.accepted() > 0) {
      all.add(
          new EventWarning(
              Concern.DROPPED_STREAK,
              "the model has skipped or rejected %s since the last row of their partition"
                  .formatted(count(counts.streak(), "event"))));
    }
    String refused = count(counts.refused().total(), "accepted row") + " left out of the fits";
    addWithCause(all, Concern.REFUSED_ROWS, refused, counts.refused());
    addOfLabels(all, counts.labels());
    return all;
  }

  private static void addOfLabels(List<EventWarning> all, LabelCounts labels) {
    String of = " of the model's " + count(labels.read(), "label");
    if (labels.rejected().total() * ONE_IN >= labels.read()) {
      addWithCause(
          all,
          Concern.LOST_LABELS,
          whole(labels.rejected().total()) + of + " could not be read",
          labels.rejected());
    }
    if (labels.late() > 0 && labels.late() * ONE_IN >= labels.read()) {
      all.add(
          new EventWarning(
              Concern.LOST_LABELS,
              whole(labels.late())
                  + of
                  + " came late, so rows may lack them; a longer 'grace' waits for them"));
    }
    if (labels.unmatched() > 0 && labels.unmatched() * UNMATCHED_ONE_IN >= labels.read()) {
      all.add(
          new EventWarning(
              Concern.LOST_LABELS,
              whole(labels.unmatched())
                  + of
                  + " matched no event; check 'by', 'match', 'within' and their times"));
    }
  }

  /** The warnings of unseen fields and of doubtful values. */
  public List<EventWarning> ofValues() {
    List<EventWarning> warnings = new ArrayList<>();
    SeenFields fields = counts.fields();
    List<EventField> unseen = fields.unseen();
    String events = "no event of the " + whole(fields.events()) + " counted has ";
    for (EventField field : unseen.subList(0, Math.min(unseen.size(), SeenFields.MAX_NAMED))) {
      String lack =
          fields.has(field.name())
              ? "a value in " + quote(field.name())
              : "the field " + quote(field.name()) + fields.suggestion(field) + field.hint();
      warnings.add(new EventWarning(Concern.UNSEEN_FIELD, events + lack));
    }
    if (unseen.size() > SeenFields.MAX_NAMED) {
      String more = count(unseen.size() - SeenFields.MAX_NAMED, "more field");
      warnings.add(new EventWarning(Concern.UNSEEN_FIELD, events + "a value in " + more));
    }
    for (CauseCounts.CommonCause note : counts.notes().commonest()) {
      warnings.add(
          new EventWarning(
              Concern.NOTE, "in " + count(note.count(), "event") + ", " + note.example()));
    }
    return warnings;
  }

  public String filtered() {
    return share(counts.filtered(), "filtered by 'where'", counts.events(), "event");
  }

  public String skipped() {
    return dropped(counts.skipped(), "skipped");
  }

  public String rejected() {
    return dropped(counts.rejected(), "rejected");
  }

  private String dropped(CauseCounts kind, String verb) {
    return share(
        kind.total(), verb, unfiltered(), counts.filtered() == 0 ? "event" : "unfiltered event");
  }

  private long unfiltered() {
    return counts.events() - counts.filtered();
  }

  private static void addWithCause(
      List<EventWarning> all, Concern concern, String text, CauseCounts kind) {
    if (kind.total() > 0) {
      all.add(
          new EventWarning(
              concern, text + "; the commonest cause: " + kind.commonest().get(0).example()));
    }
  }

  private static String share(long rows, String verb, long of, String noun) {
    return "%s %s, of the model's %s".formatted(count(rows, "row"), verb, count(of, noun));
  }

  private static String count(long number, String noun) {
    return whole(number) + " " + noun + (number == 1 ? "" : "s");
  }

  private static String whole(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
