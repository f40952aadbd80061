package io.gramstream.internal.cli.init;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The model that {@code init} infers from a sample: targets, time, terms and unused columns. */
public final class ModelGuess {
  private static final int MAX_LEVELS = 50;
  private static final int MAX_FEATURES = 2000;
  private static final Pattern TARGET_NAME = Pattern.compile("(?i)y|target|label|response|outcome");

  final int rows;
  final List<String> targets;
  final boolean targetIsGuessed;
  final @Nullable String time;
  final List<String> terms = new ArrayList<>();

  /** Each column that is not in the model, with the reason. */
  final Map<String, String> leftOut = new LinkedHashMap<>();

  private final BitSet complete = new BitSet();
  private int features;

  /**
   * Guesses the target too if {@code wanted} is empty.
   *
   * @throws CommandException if there is no target, or no feature
   */
  public ModelGuess(RowSample sample, List<String> wanted) {
    rows = sample.rows();
    List<ColumnProfile> columns = new ArrayList<>(sample.columns());
    List<ColumnProfile> chosen =
        wanted.isEmpty()
            ? List.of(guessTarget(columns))
            : wanted.stream().map(name -> target(name, columns)).distinct().toList();
    targets = chosen.stream().map(target -> target.name).toList();
    targetIsGuessed = wanted.isEmpty();
    columns.removeAll(chosen);
    complete.set(0, rows);
    chosen.forEach(target -> complete.and(target.present));
    int labelled = complete.cardinality();
    ColumnProfile timeColumn =
        columns.stream()
            .filter(c -> c.readError == null && c.isTime() && c.count() >= 0.9 * rows)
            .max(Comparator.comparingInt(ColumnProfile::count))
            .orElse(null);
    time = timeColumn == null ? null : timeColumn.name;
    if (timeColumn != null) {
      columns.remove(timeColumn);
      complete.and(timeColumn.present);
    }
    chooseFeatures(columns, labelled);
    if (terms.isEmpty()) {
      throw CommandException.usage(
          "no column can serve as a feature"
              + leftOut.entrySet().stream()
                  .limit(3)
                  .map(e -> "; " + quote(e.getKey()) + ": " + e.getValue())
                  .collect(Collectors.joining()));
    }
  }

  private ColumnProfile guessTarget(List<ColumnProfile> columns) {
    List<ColumnProfile> numbers =
        columns.stream()
            .filter(c -> c.isNumber() && reasonToExclude(c) == null && 2 * c.count() >= rows)
            .toList();
    if (numbers.isEmpty()) {
      throw CommandException.usage(
          "no column of numbers looks like a target; name one with --target");
    }
    return numbers.stream()
        .filter(c -> TARGET_NAME.matcher(c.name).matches())
        .findFirst()
        .orElse(numbers.get(numbers.size() - 1));
  }

  private static ColumnProfile target(String name, List<ColumnProfile> columns) {
    List<String> names = columns.stream().map(column -> column.name).toList();
    boolean exact = names.contains(name);
    ColumnProfile target =
        columns.stream()
            .filter(
                c -> exact ? c.name.equals(name) : c.name.strip().equalsIgnoreCase(name.strip()))
            .findFirst()
            .orElse(null);
    if (target == null) {
      throw CommandException.usage(
          "--target: there is no field " + quote(name) + Spelling.suggest(name, names));
    }
    if (target.readError != null) {
      throw CommandException.usage(target.readError);
    }
    if (!target.isNumber() && !target.isCode()) {
      throw CommandException.usage("--target: " + quote(name) + " does not hold numbers");
    }
    return target;
  }

  /**
   * Chooses the features greedily, the most complete first. A row with a missing feature is
   * skipped, so a column is taken only if half the labelled rows stay complete.
   */
  private void chooseFeatures(List<ColumnProfile> columns, int labelled) {
    Map<ColumnProfile, String> reasons = new HashMap<>();
    for (ColumnProfile column :
        columns.stream().sorted(Comparator.comparingInt(c -> -c.count())).toList()) {
      BitSet with = (BitSet) complete.clone();
      with.and(column.present);
      int width =
          column.isArray() ? column.vectorLength() : column.isNumber() ? 1 : column.distinct();
      String reason = reasonToExclude(column);
      if (reason == null && 2 * with.cardinality() < labelled) {
        reason =
            "missing in %s of %s rows; too few rows would be complete"
                .formatted(rows - column.count(), rows);
      } else if (reason == null && features + width > MAX_FEATURES) {
        reason = "the draft stops at " + MAX_FEATURES + " features";
      }
      if (reason == null) {
        complete.and(with);
        features += width;
      } else {
        reasons.put(column, reason);
      }
    }
    for (ColumnProfile column : columns) {
      String reason = reasons.get(column);
      if (reason == null) {
        terms.add(term(column));
      } else if (!column.isObject()
          || columns.stream()
              .noneMatch(c -> c.name.startsWith(column.name + ".") && !reasons.containsKey(c))) {
        leftOut.put(column.name, reason);
      }
    }
  }

  private static @Nullable String reasonToExclude(ColumnProfile column) {
    String field = Formula.escape(column.name);
    if (column.readError != null) {
      return column.readError;
    } else if (column.count() == 0) {
      return "empty";
    } else if (column.distinct() == 1 && column.count() > 1) {
      return "constant";
    } else if (column.isObject()) {
      return "an object; sparse(" + field + ") reads it as a map of numbers";
    } else if (column.isArray()) {
      return column.vectorLength() > 0 ? null : "arrays, but not of numbers and one length";
    } else if (column.isTime()) {
      return "a time; factor(weekday(" + field + ")) would use a part of it";
    } else if (column.isTimeInSeconds()) {
      return "looks like a time in seconds; 'time' needs milliseconds or ISO-8601";
    } else if (column.name.equalsIgnoreCase("fold")) {
      return "looks like each row's fold, which the keys 'folds' and 'fold' would use";
    } else if (column.isId() || column.isRowNumber()) {
      boolean repeats =
          2 * column.distinct() <= Math.min(column.count(), ColumnProfile.MAX_DISTINCT);
      return "looks like an id"
          + (repeats ? "; it repeats, so factor(" + field + ") or group_by may suit it" : "");
    } else if (column.isNumber()) {
      return null;
    } else if (column.distinct() == Math.min(column.count(), ColumnProfile.MAX_DISTINCT)
        && column.count() >= 10) {
      return "text that hardly repeats, like an id";
    }
    return column.distinct() > MAX_LEVELS
        ? "text with more than " + MAX_LEVELS + " values; hash(" + field + ", 64) would use it"
        : null;
  }

  private static String term(ColumnProfile column) {
    String field = Formula.escape(column.name);
    if (column.isArray()) {
      return "vector(" + field + ", " + column.vectorLength() + ")";
    }
    return column.isNumber() ? field : "factor(" + field + ")";
  }

  /** The number of sampled rows that have every field of the model. */
  int completeRows() {
    return complete.cardinality();
  }
}
