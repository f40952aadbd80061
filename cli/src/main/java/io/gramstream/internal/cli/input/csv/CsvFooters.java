package io.gramstream.internal.cli.input.csv;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Detects the non-data records below a header: repeated headers, totals and footers. */
final class CsvFooters {
  static final String TOTALS = "a row of totals";

  private static final int MAX_FOOTERS = 30;

  private final CsvRecord header;
  private final int width;
  private final IntPredicate isText;
  private final Set<String> dataLabels = new HashSet<>();

  /** {@code isText} tells which columns hold text, and not numbers or dates. */
  CsvFooters(CsvRecord header, int width, List<CsvRecord> sample, IntPredicate isText) {
    this.header = header;
    this.width = width;
    this.isText = isText;
    // A word such as "Total" that also starts a row amid the data is a value like any other.
    for (int i = 0; i + 1 < sample.size(); i++) {
      CsvRecord next = sample.get(i + 1);
      if (isTotal(sample.get(i)) && !mayFollowTotal(next)) {
        dataLabels.add(sample.get(i).cell(firstFilled(sample.get(i))));
      }
    }
  }

  /** The sample without trailing one-cell remarks, which say nothing about the columns. */
  static List<CsvRecord> withoutTrailingRemarks(List<CsvRecord> sample) {
    int end = sample.size();
    while (end > 0
        && sample.get(end - 1).nonEmptyCells().size() == 1
        && CsvHeader.isWords(sample.get(end - 1))) {
      end--;
    }
    return end == 0 || sample.get(0).size() == 1 ? sample : sample.subList(0, end);
  }

  /** A quick test, without lookahead, of whether a record might not be data. */
  boolean isSuspect(CsvRecord record) {
    return width > 1 && (isHeader(record) || isTotal(record) || isFooter(record));
  }

  /** Describes a suspect record, given those that follow it; null if it is data after all. */
  @Nullable String classify(CsvRecord record, IntFunction<@Nullable CsvRecord> following) {
    if (isHeader(record)) {
      return "a repeat of the header";
    }
    if (!isTotal(record)) {
      return endsTable(following) ? "a footer" : null;
    }
    int label = firstFilled(record);
    boolean total =
        !isText.test(label) || (!dataLabels.contains(record.cell(label)) && endsTable(following));
    return total ? TOTALS : null;
  }

  /** Whether these records are all footers and totals. */
  boolean endsTable(IntFunction<@Nullable CsvRecord> following) {
    for (int i = 0; i < MAX_FOOTERS; i++) {
      CsvRecord next = following.apply(i);
      if (next == null || !mayFollowTotal(next)) {
        return next == null;
      }
    }
    return false;
  }

  private boolean mayFollowTotal(CsvRecord record) {
    return isFooter(record) || TotalLabels.isPossible(record.cell(firstFilled(record)));
  }

  private boolean isHeader(CsvRecord record) {
    return record.length() == header.length()
        && record.cell(0).equals(header.cell(0))
        && record.cells().equals(header.cells());
  }

  private static boolean isTotal(CsvRecord record) {
    String label = record.cell(firstFilled(record));
    return label.charAt(0) > '9' && TotalLabels.isCertain(label);
  }

  /** Whether a record is a remark, and not a truncated row or one with missing values. */
  private boolean isFooter(CsvRecord record) {
    if (record.isEmpty(0) || (record.size() >= width && !record.isEmpty(1))) {
      return false;
    }
    String first = record.cell(0);
    boolean remark =
        first.contains(" ") || first.endsWith(":") || "#`*(".indexOf(first.charAt(0)) >= 0;
    return remark
        && (record.size() < width || (!isText.test(0) && first.length() == record.length()))
        && CsvHeader.isWords(record);
  }

  private static int firstFilled(CsvRecord record) {
    int cell = 0;
    while (record.isEmpty(cell)) {
      cell++;
    }
    return cell;
  }
}
