package io.gramstream.internal.cli.init;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.Times;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a sample shows of one column. */
final class ColumnProfile {
  /** Distinct values are counted up to here. */
  static final int MAX_DISTINCT = 2000;

  private static final int MAX_KEPT_LENGTH = 100;
  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?:.*[^\\p{L}])?(?i:id|uuid|guid|key|index|row|rowid|rownames)|.*\\p{Ll}I[dD]");
  private static final Pattern TIME_NAME =
      Pattern.compile(
          "(?i:.*(?:time|date|stamp|epoch|created|updated).*|(?:.*[^a-z])?(?:ts|at|t|ms))|.*[a-z]At");
  private static final Pattern CODE = Pattern.compile("0\\d+");

  /** The years 1990 and 2100, in milliseconds. */
  private static final double EARLIEST = 631e9;

  private static final double LATEST = 4102e9;

  final String name;
  private final BitSet present = new BitSet();
  private final Set<String> distinct = new HashSet<>();
  private final Set<Integer> lengths = new HashSet<>();
  private int numbers;
  private int fractions;
  private int codes;
  private int dates;
  private int arrays;
  private int objects;
  private int steps;
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;
  private double last = Double.NaN;
  private @Nullable String refusal;

  ColumnProfile(String name) {
    this.name = name;
  }

  void accept(int row, String cell) {
    if (Event.isMissing(cell) || cell.equalsIgnoreCase("NaN")) {
      return;
    }
    present.set(row);
    if (distinct.size() < MAX_DISTINCT) {
      distinct.add(
          cell.length() > MAX_KEPT_LENGTH ? "#" + cell.hashCode() : FactorLevels.canonical(cell));
    }
    double value = Event.numberIn(cell);
    if (!Double.isNaN(value)) {
      numbers++;
      fractions += value == Math.rint(value) ? 0 : 1;
      codes += CODE.matcher(cell).matches() ? 1 : 0;
      steps += value == last + 1 ? 1 : 0;
      least = Math.min(least, value);
      most = Math.max(most, value);
      last = value;
    } else if (cell.startsWith("[") && cell.endsWith("]")) {
      arrays++;
      lengths.add(vectorLength(cell));
    } else if (cell.startsWith("{") && cell.endsWith("}")) {
      objects++;
    } else if (Times.parse(cell) != Times.NONE) {
      dates++;
    }
  }

  /** The number of items, or 0 unless all are numbers. */
  private static int vectorLength(String array) {
    String[] items = array.substring(1, array.length() - 1).split(",", -1);
    return Arrays.stream(items).allMatch(item -> !Double.isNaN(Event.numberIn(item.strip())))
        ? items.length
        : 0;
  }

  /** Notes that the reader cannot tell what the column's cells mean. */
  void refuse(String why) {
    refusal = why;
  }

  @Nullable String refusal() {
    return refusal;
  }

  /** The rows that have a value. */
  BitSet present() {
    return present;
  }

  int count() {
    return present.cardinality();
  }

  int distinct() {
    return distinct.size();
  }

  boolean isNumber() {
    return mostly(numbers) && !isCode();
  }

  /** Digits with a zero in front, as a postcode has. */
  boolean isCode() {
    return mostly(numbers) && codes > 0 && fractions == 0;
  }

  boolean isTime() {
    return mostly(dates) || (isNumber() && least >= EARLIEST && most <= LATEST && hasTimeName());
  }

  boolean isTimeInSeconds() {
    return isNumber() && least * 1000 >= EARLIEST && most * 1000 <= LATEST && hasTimeName();
  }

  private boolean hasTimeName() {
    return TIME_NAME.matcher(name).matches();
  }

  boolean isId() {
    return fractions == 0 && ID_NAME.matcher(name).matches();
  }

  boolean countsRows() {
    return fractions == 0 && numbers >= 10 && steps == numbers - 1;
  }

  boolean isArray() {
    return mostly(arrays);
  }

  boolean isObject() {
    return mostly(objects);
  }

  /** The length of its arrays of numbers, or 0 if they have no one length. */
  int vectorLength() {
    return lengths.size() == 1 ? lengths.iterator().next() : 0;
  }

  private boolean mostly(int some) {
    return some > 0 && 2 * some >= count();
  }
}
