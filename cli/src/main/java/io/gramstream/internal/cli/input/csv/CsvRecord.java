package io.gramstream.internal.cli.input.csv;

import com.fasterxml.jackson.core.io.NumberInput;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.features.expression.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The trimmed cells of one record, in one array with a character between them, so that none need
 * become a String.
 */
public final class CsvRecord {
  private char[] chars = new char[0];
  private int[] bounds = new int[1];

  /** The cells' values under a decimal point, where they are known already; else NaN. */
  private double[] numbers = new double[1];

  private int size;
  private long line;
  private boolean quoted;

  void begin(long startingLine) {
    line = startingLine;
    size = 0;
  }

  public void add(char[] buffer, int start, int end, boolean inQuotes) {
    int from = bounds[size];
    int to = from + end - start;
    if (to > chars.length) {
      chars = Arrays.copyOf(chars, to + to / 2);
    }
    System.arraycopy(buffer, start, chars, from, end - start);
    quoted = size == 0 ? inQuotes : quoted;
    mark(to, Double.NaN);
  }

  /** Adds a cell that ends so far into the text that {@link #setText} will give. */
  void mark(int end, double number) {
    if (size + 1 == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
      numbers = Arrays.copyOf(numbers, bounds.length);
    }
    numbers[size] = number;
    bounds[++size] = end + 1;
  }

  void setText(char[] buffer, int start, int end) {
    if (end - start > chars.length) {
      chars = new char[2 * (end - start)];
    }
    System.arraycopy(buffer, start, chars, 0, end - start);
    quoted = false;
  }

  CsvRecord copy() {
    CsvRecord copy = new CsvRecord();
    copy.chars = Arrays.copyOf(chars, bounds[size]);
    copy.numbers = Arrays.copyOf(numbers, size + 1);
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

  /** The cells that hold anything. */
  List<String> filled() {
    return IntStream.range(0, size).filter(i -> !isEmpty(i)).mapToObj(this::cell).toList();
  }

  /**
   * The cell's value if it is only a sign, digits, the decimal mark and an exponent, or else NaN.
   * With no mark, only whole numbers count.
   */
  public double number(int cell, @Nullable DecimalMark mark) {
    double known = numbers[cell];
    return mark == DecimalMark.POINT && !Double.isNaN(known) ? known : parse(cell, mark);
  }

  private int end(int cell) {
    return bounds[cell + 1] - 1;
  }

  private double parse(int cell, @Nullable DecimalMark mark) {
    int start = bounds[cell];
    int end = end(cell);
    int first = afterSign(start, end);
    char decimal = mark == DecimalMark.COMMA ? ',' : '.';
    int point = -1;
    long significand = 0;
    int at = first;
    for (; at < end; at++) {
      char c = chars[at];
      if (c >= '0' && c <= '9') {
        significand = significand * 10 + (c - '0');
      } else if (c == decimal && point < 0 && mark != null) {
        point = at;
      } else {
        break;
      }
    }
    int digits = at - first - (point < 0 ? 0 : 1);
    if (digits == 0 || (at < end && !isExponent(at, end))) {
      return Double.NaN;
    }
    if (at == end && digits <= Numbers.EXACT_DIGITS) {
      double value = Numbers.ofDigits(significand, point < 0 ? 0 : end - point - 1);
      return chars[start] == '-' ? -value : value;
    }
    if (point < 0 || decimal == '.') {
      return NumberInput.parseDouble(chars, start, end - start, true);
    }
    char[] pointed = Arrays.copyOfRange(chars, start, end);
    pointed[point - start] = '.';
    return NumberInput.parseDouble(pointed, true);
  }

  private boolean isExponent(int at, int end) {
    int first = afterSign(at + 1, end);
    return (chars[at] == 'e' || chars[at] == 'E') && first < end && afterDigits(first, end) == end;
  }

  private int afterSign(int at, int end) {
    return at < end && (chars[at] == '-' || chars[at] == '+') ? at + 1 : at;
  }

  private int afterDigits(int from, int end) {
    int at = from;
    while (at < end && chars[at] >= '0' && chars[at] <= '9') {
      at++;
    }
    return at;
  }
}
