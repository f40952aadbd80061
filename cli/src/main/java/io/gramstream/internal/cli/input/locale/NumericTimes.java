package io.gramstream.internal.cli.input.locale;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.FileSettings.NumericTimeUnit;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.Times;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Converts a column of numeric times. They are epoch milliseconds unless the user says otherwise;
 * but a column that would then lie in January 1970, and looks like another unit, is an error.
 */
public final class NumericTimes {
  /** 1970-01-01 as a spreadsheet's serial date. */
  private static final int EPOCH_SERIAL = 25_569;

  private static final Pattern COMPACT = Pattern.compile("([12]\\d{3})(\\d\\d)(\\d\\d)");

  private final String name;
  private final ValueNormalizer file;
  private final @Nullable NumericTimeUnit suspected;

  public NumericTimes(String name, List<String> firstValues, ValueNormalizer file) {
    this.name = name;
    this.file = file;
    List<String> numbers =
        firstValues.stream().filter(text -> !Double.isNaN(Numbers.parse(text))).toList();
    suspected =
        Arrays.stream(NumericTimeUnit.values())
            .filter(
                unit -> !numbers.isEmpty() && numbers.stream().allMatch(n -> isPlausible(unit, n)))
            .findFirst()
            .orElse(null);
  }

  /** Whether a number in this unit is a plausible present-day time. */
  private static boolean isPlausible(NumericTimeUnit unit, String number) {
    double value = Numbers.parse(number);
    return switch (unit) {
      case MILLISECONDS -> false;
      case SECONDS -> value >= 3e8 && value < 4e9;
      case SPREADSHEET -> value >= 20_000 && value < 70_000;
      case YYYYMMDD -> Times.isIso(dashed(number));
    };
  }

  /** The time in ISO-8601 or in milliseconds. Text that is not a number is left unchanged. */
  public String read(String text) {
    double value = Numbers.parse(text);
    NumericTimeUnit unit = file.settings().timeUnit();
    if (Double.isNaN(value) || (unit == null && suspected == null)) {
      return text;
    }
    if (unit == null) {
      throw file.error(
          "%s is %s, which as milliseconds is in 1970; give --time-unit %s, or --time-unit milliseconds"
              .formatted(
                  quote(name), quote(text), String.valueOf(suspected).toLowerCase(Locale.ROOT)));
    }
    return switch (unit) {
      case MILLISECONDS -> text;
      case SECONDS -> Numbers.format(Math.rint(value * 1000));
      case SPREADSHEET -> Numbers.format(Math.rint((value - EPOCH_SERIAL) * Times.DAY));
      case YYYYMMDD -> dashed(text);
    };
  }

  /** Any other number is marked, so that it is rejected and not taken for milliseconds. */
  private static String dashed(String number) {
    Matcher parts = COMPACT.matcher(number);
    return parts.matches() ? parts.replaceFirst("$1-$2-$3") : number + " (yyyymmdd)";
  }
}
