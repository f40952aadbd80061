package io.gramstream.internal.cli.input.locale;

import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which of several ways of writing a column follows, such as day first or month first. The first
 * value that can be read in only one way settles it for good.
 */
final class ColumnConvention<E extends Enum<E>> {
  private @Nullable E way;
  private @Nullable String witness;

  /** A convention that is open, unless the user has given it. */
  ColumnConvention(@Nullable E given) {
    way = given;
  }

  @Nullable E way() {
    return way;
  }

  /** Learns from a value, which has a reading under each way that it could be written in. */
  void observe(Map<E, String> readings, String value) {
    if (way == null && readings.size() == 1) {
      settle(readings.keySet().iterator().next(), value);
    }
  }

  void settle(E found, String value) {
    way = found;
    witness = value;
  }

  /** The value's reading; null if it is open to doubt, or is against the convention. */
  @Nullable String choose(Map<E, String> readings) {
    if (way != null && readings.containsKey(way)) {
      return readings.get(way);
    }
    boolean sameEitherWay = readings.size() > 1 && new HashSet<>(readings.values()).size() == 1;
    return sameEitherWay ? readings.values().iterator().next() : null;
  }

  /** The end of a sentence that says why a value has no reading, and what would give it one. */
  String objection(Map<E, String> readings, String flag) {
    if (way == null) {
      List<String> ways = new ArrayList<>();
      readings.forEach((each, clean) -> ways.add(setting(flag, each) + " for " + clean));
      return ", which can be read in two ways; give " + String.join(", or ", ways);
    }
    String setting = setting(flag, way);
    return ", which does not fit "
        + (witness == null
            ? setting
            : Spelling.quote(witness) + " in the same column (" + setting + ")")
        + "; write all of the column in one way";
  }

  private String setting(String flag, E value) {
    return flag + " " + value.name().toLowerCase(Locale.ROOT);
  }
}
