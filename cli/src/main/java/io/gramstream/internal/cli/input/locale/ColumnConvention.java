package io.gramstream.internal.cli.input.locale;

import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The convention that a column is written in, such as day first or month first. The first
 * unambiguous value fixes it.
 */
final class ColumnConvention<E extends Enum<E>> {
  private @Nullable E current;
  private @Nullable String evidence;

  /** The convention is unknown, unless the user has given it. */
  ColumnConvention(@Nullable E given) {
    current = given;
  }

  @Nullable E current() {
    return current;
  }

  /** Learns from a value, given its reading under each convention that fits it. */
  void observe(Map<E, String> readings, String value) {
    if (current == null && readings.size() == 1) {
      fix(readings.keySet().iterator().next(), value);
    }
  }

  void fix(E found, String value) {
    current = found;
    evidence = value;
  }

  /** The value's reading; null if it is ambiguous, or contradicts the convention. */
  @Nullable String choose(Map<E, String> readings) {
    if (current != null && readings.containsKey(current)) {
      return readings.get(current);
    }
    boolean sameEitherWay = readings.size() > 1 && new HashSet<>(readings.values()).size() == 1;
    return sameEitherWay ? readings.values().iterator().next() : null;
  }

  /** The end of an error message: why a value has no reading, and which flag gives it one. */
  String explain(Map<E, String> readings, String flag) {
    if (current == null) {
      List<String> options = new ArrayList<>();
      readings.forEach((each, reading) -> options.add(setting(flag, each) + " for " + reading));
      return ", which can be read in two ways; give " + String.join(", or ", options);
    }
    String setting = setting(flag, current);
    return ", which does not fit "
        + (evidence == null
            ? setting
            : Spelling.quote(evidence) + " in the same column (" + setting + ")")
        + "; write all of the column in one way";
  }

  private String setting(String flag, E value) {
    return flag + " " + value.name().toLowerCase(Locale.ROOT);
  }
}
