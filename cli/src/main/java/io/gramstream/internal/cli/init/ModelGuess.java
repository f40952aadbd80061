package io.gramstream.internal.cli.init;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.engine.decode.RecordFields;
import io.gramstream.internal.features.expression.FieldReference;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.NumericTimeUnit;
import io.gramstream.internal.features.expression.Tokenizer;
import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The model that {@code init} infers from a sample: targets, time, terms and unused columns. */
public final class ModelGuess {
  private static final int MAX_LEVELS = 50;
  private static final int MAX_FEATURES = 2000;
  private static final Pattern TARGET_NAME = Pattern.compile("(?i)y|target|label|response|outcome");
  private static final Pattern USER_HEADER = Pattern.compile("\\$header\\.(?!__).*");
  private static final Pattern RECORD_FIELD = Pattern.compile("\\$(?:key|header)[\\w.]*");

  final int rows;
  final List<String> targets;
  final boolean targetIsGuessed;
  final boolean targetsVary;

  /** The values of a target that is text, the rarest first; else empty. */
  final List<String> classes;

  final @Nullable String time;

  /** The unit of {@link #time}, unless it is the default. */
  final @Nullable NumericTimeUnit timeUnit;

  /** Whether the rows are a table's changes, and have no record key to tell them apart. */
  final boolean needsPrimaryKey;

  final @Nullable String primaryKey;

  final List<String> terms = new ArrayList<>();

  /** Each column that is not in the model, with the reason. */
  final Map<String, String> leftOut = new LinkedHashMap<>();

  /** The parts of the key, and the headers, whose values repeat. */
  final List<ColumnProfile> groups = new ArrayList<>();

  /** The condition that picks the sampled kind of event, if the topic has several. */
  @Nullable String where;

  final List<EventKinds.Kind> otherKinds = new ArrayList<>();

  private final List<ColumnProfile> all;
  private final BitSet complete = new BitSet();
  private int features;

  /**
   * Guesses the target too if {@code wanted} is empty.
   *
   * @throws CommandException if there is no target, or no feature
   */
  public ModelGuess(RowSample sample, List<String> wanted, Consumer<String> warnings) {
    rows = sample.rows();
    all = sample.columns();
    List<ColumnProfile> columns = new ArrayList<>(all);
    boolean isTable = sample.envelope() == Envelope.DEBEZIUM;
    needsPrimaryKey =
        isTable && all.stream().noneMatch(c -> c.name.equals(RecordFields.KEY) && c.count() > 0);
    primaryKey = needsPrimaryKey ? sample.primaryKey().orElse(null) : null;
    if (needsPrimaryKey) {
      warnings.accept(
          primaryKey == null
              ? "no column seems to be the table's key; name its columns in 'primary_key'"
              : "the draft takes "
                  + quote(primaryKey)
                  + " for the table's key; if it is not, change 'primary_key'");
    }
    if (isTable) {
      leaveOutKey(columns);
    }
    List<ColumnProfile> chosen =
        wanted.isEmpty()
            ? List.of(guessTarget(columns))
            : wanted.stream().map(name -> target(name, columns)).distinct().toList();
    targets = chosen.stream().map(target -> target.name).toList();
    classes =
        chosen.stream()
            .filter(ModelGuess::isText)
            .flatMap(target -> target.rowsByValue().entrySet().stream())
            .sorted(Comparator.comparingInt(entry -> entry.getValue().cardinality()))
            .map(Map.Entry::getKey)
            .toList();
    if (!classes.isEmpty() && chosen.size() > 1) {
      throw CommandException.usage("--target: a field of classes must be a model's only target");
    }
    targetIsGuessed = wanted.isEmpty();
    targetsVary = chosen.stream().allMatch(target -> target.distinct() > 1);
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
    timeUnit = timeColumn == null ? null : unitToState(timeColumn);
    if (timeColumn != null) {
      columns.remove(timeColumn);
      complete.and(timeColumn.present);
    }
    chooseFeatures(columns, labelled);
    if (terms.isEmpty() && columns.stream().anyMatch(ColumnProfile::isBase64Decimal)) {
      terms.add("1");
      warnings.accept("the draft has no feature until its decimals are given their scale");
    } else if (terms.isEmpty()) {
      throw CommandException.usage(
          "no column can serve as a feature"
              + leftOut.entrySet().stream()
                  .limit(3)
                  .map(e -> "; " + quote(e.getKey()) + ": " + e.getValue())
                  .collect(Collectors.joining()));
    }
  }

  /** Removes a table's key, wherever it appears, and the headers that Debezium adds. */
  private void leaveOutKey(List<ColumnProfile> columns) {
    Set<String> names = columns.stream().map(c -> c.name).collect(Collectors.toSet());
    for (ColumnProfile column : List.copyOf(columns)) {
      String name = column.name;
      if (name.equals(primaryKey) || names.contains(RecordFields.KEY + "." + name)) {
        leftOut.put(name, "in the table's key");
        columns.remove(column);
      } else if (column.isOfRecord() && !USER_HEADER.matcher(name).matches()) {
        columns.remove(column);
      }
    }
  }

  /** Records that the sample holds only one of its topic's kinds of event. */
  ModelGuess of(EventKinds mixed, EventKinds.Kind kind, Consumer<String> warnings) {
    where = field(mixed.field()) + " == " + Tokenizer.quoted(kind.value(), '"');
    mixed.kinds().stream().filter(other -> !other.equals(kind)).forEach(otherKinds::add);
    if (!mixed.unmarked().isEmpty()) {
      otherKinds.add(new EventKinds.Kind("(missing)", mixed.unmarked()));
    }
    leftOut.remove(mixed.field());
    warnings.accept(
        "%s seems to mix %d kinds of event; the draft's 'where' keeps only %s"
            .formatted(quote(mixed.field()), mixed.kinds().size(), quote(kind.value())));
    return this;
  }

  private static @Nullable NumericTimeUnit unitToState(ColumnProfile time) {
    return time.timeUnit() == NumericTimeUnit.MILLISECONDS ? null : time.timeUnit();
  }

  private ColumnProfile guessTarget(List<ColumnProfile> columns) {
    List<ColumnProfile> numbers =
        columns.stream()
            .filter(c -> isNumber(c) && reasonToExclude(c) == null && 2 * c.count() >= rows)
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
    if (target.isBase64Decimal()) {
      throw CommandException.usage("--target: %s %s".formatted(quote(name), decimalHint(target)));
    }
    if (isText(target) && !holdsClasses(target)) {
      throw CommandException.usage(
          "--target: %s does not hold numbers, or 2 to %d classes that repeat"
              .formatted(quote(name), MAX_LEVELS));
    }
    return target;
  }

  private static boolean isText(ColumnProfile column) {
    return !column.isNumber() && !column.isCode();
  }

  private static boolean holdsClasses(ColumnProfile column) {
    return column.rowsByValue().size() > 1
        && column.repeats()
        && !(column.isTime() || column.isArray() || column.isObject());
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
          column.isArray() ? column.vectorLength() : isNumber(column) ? 1 : column.distinct();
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
      if (column.isOfRecord() && reasonAgainstGroups(column) == null) {
        groups.add(column);
      }
      if (reason == null) {
        terms.add(term(column));
      } else if (!column.isObject()
          || all.stream()
              .noneMatch(
                  c ->
                      c.name.startsWith(column.name + ".")
                          && (c.isOfRecord() || !reasons.containsKey(c)))) {
        leftOut.put(column.name, reason);
      }
    }
  }

  /** What rules out a column in any role. */
  private @Nullable String reasonAgainstAnyUse(ColumnProfile column) {
    String field = field(column.name);
    if (column.readError != null) {
      return column.readError;
    } else if (column.count() == 0) {
      return "empty";
    } else if (column.distinct() == 1 && column.count() > 1) {
      return "constant";
    } else if (column.isObject()) {
      return "an object; sparse(" + field + ") reads it as a map of numbers";
    } else if (column.isTime()) {
      NumericTimeUnit unit = unitToState(column);
      return "a time; factor(weekday(%s)) would use a part of it%s"
          .formatted(
              field, unit == null || unit == timeUnit ? "" : ", with 'time_unit: " + unit + "'");
    }
    return null;
  }

  /** Why a header or a part of the key cannot name groups of rows, if so. */
  private @Nullable String reasonAgainstGroups(ColumnProfile column) {
    String reason = reasonAgainstAnyUse(column);
    if (reason != null) {
      return reason;
    } else if (column.isArray() || !column.repeats()) {
      return column.isArray() ? "arrays" : "hardly repeats, like an id";
    }
    return all.subList(0, all.indexOf(column)).stream()
        .filter(other -> !other.isObject() && other.groupsLike(column))
        .findFirst()
        .map(other -> "says the same as " + field(other.name))
        .orElse(null);
  }

  private @Nullable String reasonToExclude(ColumnProfile column) {
    String field = field(column.name);
    String reason = column.isOfRecord() ? reasonAgainstGroups(column) : reasonAgainstAnyUse(column);
    if (reason != null) {
      return reason;
    } else if (column.isOfRecord()) {
      return column.distinct() > MAX_LEVELS
          ? "more than " + MAX_LEVELS + " values; group_by or hash(" + field + ", 64) would use it"
          : null;
    } else if (column.isArray()) {
      return column.vectorLength() > 0 ? null : "arrays, but not of numbers and one length";
    } else if (column.isBase64Decimal()) {
      return decimalHint(column);
    } else if (column.name.equalsIgnoreCase("fold")) {
      return "looks like each row's fold, which the keys 'folds' and 'fold' would use";
    } else if (column.isId() || column.isRowNumber()) {
      return "looks like an id"
          + (column.repeats()
              ? "; it repeats, so factor(" + field + ") or group_by may suit it"
              : "");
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

  private static String decimalHint(ColumnProfile column) {
    return "looks like decimals in Base64; decimal(%s, SCALE) reads them, given their number of places"
        .formatted(field(column.name));
  }

  /** Numbers in a key or header are taken for names. */
  private static boolean isNumber(ColumnProfile column) {
    return column.isNumber() && !column.isOfRecord();
  }

  /** A field as a formula or an expression spells it. */
  static String field(String name) {
    return RECORD_FIELD.matcher(name).matches()
        ? name
        : new FieldReference(name).operandText(Notation.FORMULA);
  }

  private static String term(ColumnProfile column) {
    String field = field(column.name);
    if (column.isArray()) {
      return "vector(" + field + ", " + column.vectorLength() + ")";
    }
    return isNumber(column) ? field : "factor(" + field + ")";
  }

  /** Whether the model reads the record's key, or is offered it for its groups. */
  boolean readsKey() {
    return Stream.of(where, time).anyMatch(text -> text != null && text.contains(RecordFields.KEY))
        || groups.stream().anyMatch(group -> group.name.startsWith(RecordFields.KEY));
  }

  /** The number of sampled rows that have every field of the model. */
  int completeRows() {
    return complete.cardinality();
  }
}
