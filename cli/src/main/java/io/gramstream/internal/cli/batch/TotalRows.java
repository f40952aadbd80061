package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.input.csv.ColumnSums;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Notices totals among the rows that a model has taken, by their numbers alone, in any format. Some
 * row may add up by chance, so it takes a total at the very start or end of a file, or an unbroken
 * series of subtotals to its end.
 */
final class TotalRows {
  private static final int MAX_COLUMNS = 6;
  private static final int MIN_ROWS = 4;

  /** A file with more rows than a spreadsheet holds is no report, and is read at full speed. */
  private static final int MAX_ROWS = 1 << 20;

  private final Event event;
  private final Supplier<String> location;
  private final int[] slots;
  private final double[] row;
  private final double[] firstRow;
  private final ColumnSums all;
  private final ColumnSums afterFirst;
  private final ColumnSums withoutSubtotals;
  private final ColumnSums sinceSubtotal;
  private @Nullable String firstPlace;
  private @Nullable String firstSubtotal;
  private long subtotals;

  /** The warning to give if the file ends here. */
  private @Nullable String ending;

  /** For one file. The model's fields must be registered in the event. */
  TotalRows(Event event, Supplier<String> location) {
    this.event = event;
    this.location = location;
    List<EventField> fields = event.fields();
    // The targets come after the features.
    slots =
        IntStream.iterate(fields.size() - 1, slot -> slot >= 0, slot -> slot - 1)
            .filter(slot -> fields.get(slot).is(EventField.Usage.NUMBER))
            .limit(MAX_COLUMNS)
            .toArray();
    row = new double[slots.length];
    firstRow = new double[slots.length];
    all = new ColumnSums(slots.length);
    afterFirst = new ColumnSums(slots.length);
    withoutSubtotals = new ColumnSums(slots.length);
    sinceSubtotal = new ColumnSums(slots.length);
  }

  /** Takes the event's row. One that the model has skipped still counts towards a total. */
  void accept(boolean fitted) {
    if (all.rows() > MAX_ROWS) {
      return;
    }
    for (int j = 0; j < slots.length; j++) {
      row[j] = event.number(slots[j]);
    }
    boolean isSubtotal = sinceSubtotal.showTotal(row);
    boolean isTotal =
        (all.rows() >= MIN_ROWS && all.showTotal(row))
            || (withoutSubtotals.rows() >= MIN_ROWS && withoutSubtotals.showTotal(row));
    if (fitted) {
      ending = null;
      if (isSubtotal && subtotals++ == 0) {
        firstSubtotal = location.get();
      }
      if (subtotals > 1 && (isSubtotal || isTotal)) {
        ending =
            "%s: this row and %s hold the sums of the rows above them, but are fitted; if they are totals, remove them, or filter them with 'where'"
                .formatted(
                    firstSubtotal,
                    NumberFormats.count(subtotals - (isSubtotal ? 1 : 0), "later one"));
      } else if (isTotal) {
        ending = total(location.get(), "above");
      }
    }
    if (all.rows() == 0) {
      System.arraycopy(row, 0, firstRow, 0, row.length);
      firstPlace = fitted ? location.get() : null;
    } else {
      afterFirst.add(row);
    }
    all.add(row);
    if (isSubtotal) {
      sinceSubtotal.clear();
    } else {
      sinceSubtotal.add(row);
      withoutSubtotals.add(row);
    }
  }

  /** Once the file has ended. */
  Optional<String> warning() {
    if (all.rows() > MAX_ROWS) {
      return Optional.empty();
    }
    return firstPlace != null && afterFirst.rows() >= MIN_ROWS && afterFirst.showTotal(firstRow)
        ? Optional.of(total(firstPlace, "below"))
        : Optional.ofNullable(ending);
  }

  private static String total(String place, String where) {
    return "%s: this row holds the sums of the rows %s it, but is fitted; if it is a total, remove it, or filter it with 'where'"
        .formatted(place, where);
  }
}
