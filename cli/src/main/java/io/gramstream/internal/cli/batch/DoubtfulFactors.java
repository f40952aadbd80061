package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.features.formula.Formula;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Tells the columns of text that a formula's dot should hardly make factors of. */
final class DoubtfulFactors {
  /** One number with a short unit, suffix or prefix: {@code 156.12K}, {@code 12 kg}, {@code <5}. */
  private static final Pattern QUANTITY =
      Pattern.compile("[^\\d\\p{L}]{0,3}(?:\\p{L}{1,3} )?\\d[\\d.,' ]*+\\D{0,12}\\d?");

  private static final int MIN_LEVELS = 5;

  /** Fewer quantities that repeat are taken for grades or sizes, such as 1st or 64GB. */
  private static final int MAX_QUANTITIES = 30;

  /** The share of distinct values from which text is taken for an id. */
  private static final double ID_SHARE = 0.9;

  private DoubtfulFactors() {}

  /** The warning for a column with these sampled values, none of them missing. */
  static Optional<String> warning(String column, List<String> values) {
    int levels = Set.copyOf(values).size();
    if (levels < MIN_LEVELS) {
      return Optional.empty();
    }
    String field = Formula.escape(column);
    boolean many = levels > MAX_QUANTITIES || 2 * levels > values.size();
    String kind;
    String remedy;
    if (many && areTimes(values)) {
      kind = "times";
      remedy = "name it as the model's 'time', ";
    } else if (many && mostly(values, value -> QUANTITY.matcher(value).matches())) {
      kind = "numbers with a unit or suffix";
      remedy = "write them as plain numbers, ";
    } else if (levels >= ID_SHARE * values.size()) {
      kind = "text that hardly repeats";
      remedy = "";
    } else {
      return Optional.empty();
    }
    return Optional.of(
        "%s holds %s, such as %s, so '.' makes a feature of each value (%d in %s); %sleave it out with '- %s', or write 'factor(%s)' if that is meant"
            .formatted(
                quote(column),
                kind,
                quote(values.get(0)),
                levels,
                NumberFormats.count(values.size(), "sampled row"),
                remedy,
                field,
                field));
  }

  static boolean areTimes(List<String> values) {
    return mostly(values, Times::isIso);
  }

  private static boolean mostly(List<String> values, Predicate<String> test) {
    return 2 * values.stream().filter(test).count() > values.size();
  }
}
