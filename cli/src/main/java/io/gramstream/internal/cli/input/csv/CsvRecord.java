package io.gramstream.internal.cli.input.csv;

import com.fasterxml.jackson.core.io.NumberInput;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.features.expression.DecimalScanner;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The trimmed cells of one CSV record, in one array with a separator after each, so that none need
 * become a String.
 */
final class CsvRecord {
  private final DecimalScanner decimals = new DecimalScanner();
  private char[] chars = new char[0];
  private int[] bounds = new int[1];

  /** Each cell's {@link DecimalScanner#value} under a decimal point, if known; else NaN. */
  private double[] numbers = new double[1];

  private boolean[] hasPoint = new boolean[1];

  private int size;
  private long line;
  private boolean quoted;

  void begin(long startingLine) {
    line = startingLine;
    size = 0;
  }

  void add(char[] buffer, int start, int end, boolean inQuotes) {
    int from = bounds[size];
    int to = from + end - start;
    if (to >= chars.length) {
      chars = Arrays.copyOf(chars, to + to / 2 + 1);
    }
    System.arraycopy(buffer, start, chars, from, end - start);
    quoted = size == 0 ? inQuotes : quoted;
    addBounds(to, Double.NaN, false);
  }

  /** Adds a cell that ends at this index of the text that {@link #setText} will supply. */
  void addBounds(int end, double number, boolean withPoint) {
    if (size + 1 == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
      numbers = Arrays.copyOf(numbers, bounds.length);
      hasPoint = Arrays.copyOf(hasPoint, bounds.length);
    }
    numbers[size] = number;
    hasPoint[size] = withPoint;
    bounds[++size] = end + 1;
  }

  void setText(char[] buffer, int start, int end) {
    if (end - start >= chars.length) {
      chars = new char[2 * (end - start) + 1];
    }
    System.arraycopy(buffer, start, chars, 0, end - start);
    quoted = false;
  }

  CsvRecord copy() {
    CsvRecord copy = new CsvRecord();
    copy.chars = Arrays.copyOf(chars, bounds[size]);
    copy.numbers = Arrays.copyOf(numbers, size + 1);
    copy.hasPoint = Arrays.copyOf(hasPoint, size + 1);
    copy.bounds = Arrays.copyOf(bounds, size + 1);
    copy.size = size;
    copy.line = line;
    copy.quoted = quoted;
    return copy;
  }

  /** The line on which it starts. */
  long line() {
    return line;
  }

  boolean startsQuoted() {
    return quoted;
  }

  /** The number of cells. */
  int size() {
    return size;
  }

  /** The number of characters in all cells. */
  int length() {
    return bounds[size] - size;
  }

  /** Whether a cell is empty, or lies past the last. */
  boolean isEmpty(int cell) {
    return cell >= size || bounds[cell] == end(cell);
  }

  String cell(int cell) {
    return new String(chars, bounds[cell], end(cell) - bounds[cell]);
  }

  List<String> cells() {
    return IntStream.range(0, size).mapToObj(this::cell).toList();
  }

  List<String> nonEmptyCells() {
    return IntStream.range(0, size).filter(i -> !isEmpty(i)).mapToObj(this::cell).toList();
  }

  /**
   * The cell's value if it is only a sign, digits, the decimal mark and an exponent, or else NaN.
   * With no mark, only whole numbers count.
   */
  double number(int cell, @Nullable DecimalMark mark) {
    return fitsMark(cell, mark) && Double.isFinite(numbers[cell])
        ? numbers[cell]
        : parse(cell, mark);
  }

  /** A number without a point is the same under every decimal mark. */
  private boolean fitsMark(int cell, @Nullable DecimalMark mark) {
    return mark == DecimalMark.POINT || !hasPoint[cell];
  }

  private int end(int cell) {
    return bounds[cell + 1] - 1;
  }

  private double parse(int cell, @Nullable DecimalMark mark) {
    if (numbers[cell] == DecimalScanner.NEEDS_FULL_PARSER && fitsMark(cell, mark)) {
      return parseFully(cell);
    }
    chars[end(cell)] = 0; // Stops the scan; nothing else reads the separator.
    int stop = decimals.scan(chars, bounds[cell], mark == DecimalMark.COMMA ? ',' : '.');
    if (stop < end(cell) || (mark == null && decimals.sawMark())) {
      return Double.NaN;
    }
    if (decimals.value() != DecimalScanner.NEEDS_FULL_PARSER) {
      return decimals.value();
    }
    return mark == DecimalMark.COMMA && decimals.sawMark()
        ? NumberInput.parseDouble(cell(cell).replace(',', '.'), true)
        : parseFully(cell);
  }

  private double parseFully(int cell) {
    return NumberInput.parseDouble(chars, bounds[cell], end(cell) - bounds[cell], true);
  }
}
