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

  private final GroupTimeFold keys;
  private final FieldReader reader;
  private final GroupReader groups;
  private final int timeSlot;
  private final int foldSlot;

  GroupTimeFoldEncoder(GroupTimeFold keys, FieldReader reader) {
    this.keys = keys;
    this.reader = reader;
    groups = new GroupReader(keys.groupBy(), reader);
    String time = keys.time();
    timeSlot = time == null ? NO_SLOT : reader.register(time, EventField.Usage.TIME);
    String fold = keys.fold();
    foldSlot = fold == null ? NO_SLOT : reader.register(fold, EventField.Usage.NUMBER);
  }

  void encode(Row row, int partition, long offset, long timestamp) {
    row.setGroupTimeFold(
        keys.groupBy().isEmpty() ? List.of() : group(),
        timeSlot == NO_SLOT ? timestamp : reader.time(timeSlot),
        foldSlot == NO_SLOT ? foldByPosition(partition, offset) : foldFromField());
  }

  private List<String> group() {
    String[] values = new String[keys.groupBy().size()];
    groups.fill(values);
    return List.of(values);
  }

  private int foldFromField() {
    double fold = reader.number(foldSlot);
    if (!Double.isNaN(fold) && (fold != Math.rint(fold) || fold < 1 || fold > keys.folds())) {
      reader.reject(
          "the fold %s is %s, not a whole number from 1 to %d"
              .formatted(quote(String.valueOf(keys.fold())), Numbers.format(fold), keys.folds()));
    }
    return (int) fold - 1;
  }

  /**
   * Assigns folds by position. Each run of {@code folds} offsets has every fold once, which
   * balances a small file. A hash rotates each run, so that no period in the data lines up with a
   * fold.
   */
  private int foldByPosition(int partition, long offset) {
    int folds = keys.folds();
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
