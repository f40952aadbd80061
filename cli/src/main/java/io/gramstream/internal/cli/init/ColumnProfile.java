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

/** The profile of a sampled column: counts of its value types, its range and distinct values. */
final class ColumnProfile {
  /** Distinct values are counted up to this limit. */
  static final int MAX_DISTINCT = 2000;

  private static final int MAX_UNHASHED_LENGTH = 100;
  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?:.*[^\\p{L}])?(?i:id|uuid|guid|key|index|row|rowid|rownames)|.*\\p{Ll}I[dD]");
  private static final Pattern TIME_NAME =
      Pattern.compile(
          "(?i:.*(?:time|date|stamp|epoch|created|updated).*|(?:.*[^a-z])?(?:ts|at|t|ms))|.*[a-z]At");
  private static final Pattern CODE = Pattern.compile("0\\d+");

  /** The years 1990 and 2100, in epoch milliseconds. */
  private static final double EARLIEST = 631e9;

  private static final double LATEST = 4102e9;

  final String name;

  /** The rows that have a value. */
  final BitSet present = new BitSet();

  /** Why the column's cells cannot be parsed unambiguously, if so. */
  @Nullable String readError;

  private final Set<String> distinct = new HashSet<>();
  private final Set<Integer> lengths = new HashSet<>();
  private int numbers;
  private int fractions;
  private int codes;
  private int dates;
  private int arrays;
  private int objects;
  private int increments;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private double previous = Double.NaN;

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
          cell.length() > MAX_UNHASHED_LENGTH
              ? "#" + cell.hashCode()
              : FactorLevels.canonical(cell));
    }
    double value = Event.parseNumberOrBoolean(cell);
    if (!Double.isNaN(value)) {
      numbers++;
      fractions += value == Math.rint(value) ? 0 : 1;
      codes += CODE.matcher(cell).matches() ? 1 : 0;
      increments += value == previous + 1 ? 1 : 0;
      min = Math.min(min, value);
      max = Math.max(max, value);
      previous = value;
    } else if (cell.startsWith("[") && cell.endsWith("]")) {
      arrays++;
      lengths.add(vectorLength(cell));
    } else if (cell.startsWith("{") && cell.endsWith("}")) {
      objects++;
    } else if (Times.parse(cell) != Times.NONE) {
      dates++;
    }
  }

  /** The length of a JSON array, or 0 unless all its items are numbers. */
  private static int vectorLength(String array) {
    String[] items = array.substring(1, array.length() - 1).split(",", -1);
    return Arrays.stream(items)
            .allMatch(item -> !Double.isNaN(Event.parseNumberOrBoolean(item.strip())))
        ? items.length
        : 0;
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

  /** Whether the values are digits with leading zeros, such as postcodes. */
  boolean isCode() {
    return mostly(numbers) && codes > 0 && fractions == 0;
  }

  boolean isTime() {
    return mostly(dates) || (isNumber() && min >= EARLIEST && max <= LATEST && hasTimeName());
  }

  boolean isTimeInSeconds() {
    return isNumber() && min * 1000 >= EARLIEST && max * 1000 <= LATEST && hasTimeName();
  }

  private boolean hasTimeName() {
    return TIME_NAME.matcher(name).matches();
  }

  boolean isId() {
    return fractions == 0 && ID_NAME.matcher(name).matches();
  }

  boolean isRowNumber() {
    return fractions == 0 && numbers >= 10 && increments == numbers - 1;
  }

  boolean isArray() {
    return mostly(arrays);
  }

  boolean isObject() {
    return mostly(objects);
  }

  /** The length of its numeric arrays, or 0 if they differ in length. */
  int vectorLength() {
    return lengths.size() == 1 ? lengths.iterator().next() : 0;
  }

  private boolean mostly(int matches) {
    return matches > 0 && 2 * matches >= count();
  }
}
