package io.gramstream.internal.features.encoding;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.Row;
import java.util.List;

/** Gives a row its group, time and fold. */
final class GroupTimeFoldEncoder {
  private static final int NO_SLOT = -1;

  private final GroupTimeFold placement;
  private final FieldReader reading;
  private final GroupReader groups;
  private final int timeSlot;
  private final int foldSlot;

  GroupTimeFoldEncoder(GroupTimeFold placement, FieldReader reading) {
    this.placement = placement;
    this.reading = reading;
    groups = new GroupReader(placement.groupBy(), reading);
    String time = placement.time();
    timeSlot = time == null ? NO_SLOT : reading.claim(time, EventField.Kind.TIME);
    String fold = placement.fold();
    foldSlot = fold == null ? NO_SLOT : reading.claim(fold, EventField.Kind.NUMBER);
  }

  void place(Row row, int partition, long offset, long timestamp) {
    row.place(
        placement.groupBy().isEmpty() ? List.of() : group(),
        timeSlot == NO_SLOT ? timestamp : reading.time(timeSlot),
        foldSlot == NO_SLOT ? deal(partition, offset) : namedFold());
  }

  private List<String> group() {
    String[] values = new String[placement.groupBy().size()];
    groups.fill(values);
    return List.of(values);
  }

  private int namedFold() {
    double fold = reading.number(foldSlot);
    if (!Double.isNaN(fold) && (fold != Math.rint(fold) || fold < 1 || fold > placement.folds())) {
      reading.reject(
          "the fold %s is %s, not a whole number from 1 to %d"
              .formatted(
                  quote(String.valueOf(placement.fold())),
                  Numbers.format(fold),
                  placement.folds()));
    }
    return (int) fold - 1;
  }

  /**
   * Each run of as many positions as there are folds has every fold once, which keeps the folds of
   * a small file even. A hash turns each run, so that no period in the data lines up with a fold.
   */
  private int deal(int partition, long offset) {
    int folds = placement.folds();
    if (folds == 1) {
      return 0;
    }
    // The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
    long hash = (offset / folds + ((long) partition << 44) + 1) * 0x9e3779b97f4a7c15L;
    hash = (hash ^ (hash >>> 30)) * 0xbf58476d1ce4e5b9L;
    hash = (hash ^ (hash >>> 27)) * 0x94d049bb133111ebL;
    return Math.floorMod(offset + ((hash ^ (hash >>> 31)) >>> 32), folds);
  }
}
