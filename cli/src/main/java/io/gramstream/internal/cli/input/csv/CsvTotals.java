package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Finds the rows whose label suggests totals, and whose numbers bear that out: a group's subtotal,
 * such as {@code North Total} below the rows of {@code North}, and margins such as a last {@code
 * All}. It must be shown every row, in order.
 */
final class CsvTotals {
  /** What a row is. */
  enum Verdict {
    DATA,
    TOTAL,
    /** It is labelled as pandas labels its margins, but may hold any statistic of other rows. */
    DOUBTFUL
  }

  private static final int LABEL_COLUMNS = 4;
  private static final int SUMMED_COLUMNS = 8;

  /** A table that shows no subtotal in so many rows is no report, and is read at full speed. */
  private static final int MAX_ROWS = 20_000;

  private final ColumnNormalizer[] normalizers;
  private final int[] summed;
  private final double[] numbers;
  private final ColumnSums table;

  /** By label column: its last label, and the sums since that began. */
  private final String[] groups;

  private final ColumnSums[] groupSums;

  /** Whether a subtotal has ended the group; the next one may have the same name. */
  private final boolean[] groupEnded;

  /** The words for totals that have labelled rows of data. */
  private final Set<String> dataLabels = new HashSet<>();

  private boolean hasSubtotals;

  CsvTotals(ColumnNormalizer[] normalizers) {
    this.normalizers = normalizers;
    // Measures tend to come last, after codes and years.
    summed =
        IntStream.iterate(normalizers.length - 1, cell -> cell > 0, cell -> cell - 1)
            .filter(cell -> normalizers[cell].type() == ColumnNormalizer.ColumnType.NUMBER)
            .limit(SUMMED_COLUMNS)
            .toArray();
    numbers = new double[summed.length];
    table = new ColumnSums(summed.length);
    groups = new String[summed.length == 0 ? 0 : Math.min(LABEL_COLUMNS, normalizers.length)];
    Arrays.fill(groups, "");
    groupEnded = new boolean[groups.length];
    groupSums = new ColumnSums[groups.length];
    Arrays.setAll(groupSums, cell -> new ColumnSums(summed.length));
  }

  /** Whether it still looks at rows. */
  boolean isActive() {
    return groups.length > 0 && (hasSubtotals || table.rows() < MAX_ROWS);
  }

  /** {@code endsTable} says whether only totals and footers follow the row. */
  Verdict judge(CsvRecord row, BooleanSupplier endsTable) {
    Arrays.setAll(numbers, j -> number(row, summed[j]));
    String[] labels = new String[groups.length];
    Arrays.setAll(labels, cell -> row.isEmpty(cell) ? "" : row.cell(cell));
    Verdict verdict = Verdict.DATA;
    for (int cell = 0; cell < labels.length; cell++) {
      String label = labels[cell];
      if (TotalLabels.isOfGroup(label, groups[cell]) && groupSums[cell].allowTotal(numbers)) {
        hasSubtotals = true;
        groupEnded[cell] = true;
        return Verdict.TOTAL;
      }
      if (TotalLabels.isPossible(label) && !dataLabels.contains(label)) {
        boolean last = endsTable.getAsBoolean();
        if (last && table.rows() > 1 && table.allowTotal(numbers)) {
          return Verdict.TOTAL;
        }
        verdict = last && label.equals("All") ? Verdict.DOUBTFUL : verdict;
        dataLabels.add(label);
      }
    }
    add(labels);
    return verdict;
  }

  /** A pivot table names a group only in its first row, so an empty cell continues it. */
  private void add(String[] labels) {
    table.add(numbers);
    for (int cell = 0; cell < labels.length; cell++) {
      boolean changes = !labels[cell].isEmpty() && !labels[cell].equals(groups[cell]);
      if (changes || groupEnded[cell]) {
        groups[cell] = labels[cell];
        groupSums[cell].clear();
        groupEnded[cell] = false;
      }
      groupSums[cell].add(numbers);
    }
  }

  private double number(CsvRecord row, int cell) {
    if (row.isEmpty(cell)) {
      return Double.NaN;
    }
    double plain = row.number(cell, normalizers[cell].mark());
    return Double.isNaN(plain) ? normalizers[cell].peekNumber(row.cell(cell)) : plain;
  }
}
