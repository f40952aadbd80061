package io.gramstream.internal.engine.config;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.engine.decode.EventFormat;
import io.gramstream.internal.engine.decode.RecordFields;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.ExpressionParser;
import io.gramstream.internal.features.expression.FieldOrExpression;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.expression.NumericTimeUnit;
import io.gramstream.internal.features.expression.TimeSettings;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.schemas.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and validates the keys of one model, which {@link ModelKey} lists. */
final class ModelConfigReader {
  private static final int MAX_NAME_LENGTH = 200;
  private static final int MAX_FOLDS = 100;
  private static final int MAX_GROUP_FIELDS = 10;
  private static final int MAX_KEY_FIELDS = 32;
  private static final int MAX_SCHEMA_FILES = 1000;
  private static final int MAX_BUCKETS = 10_000;
  private static final int MAX_SAMPLE_ROWS = 1_000_000;
  private static final int MIN_COX_SAMPLE_ROWS = 100;
  private static final long MIN_SKEW_MILLIS = Duration.ofMinutes(1).toMillis();
  private static final long MAX_SKEW_MILLIS = Duration.ofDays(1).toMillis();

  private ModelConfigReader() {}

  static ModelConfig read(YamlSection keys, String application) {
    keys.allowOnly(ModelKey.NAMES);
    String name = keys.requiredText("name");
    if (name.length() > MAX_NAME_LENGTH || name.chars().anyMatch(Character::isISOControl)) {
      throw keys.invalidValue("name", "one line of " + MAX_NAME_LENGTH + " characters at most");
    }

    DecayAndWindow decayAndWindow = decayAndWindow(keys);
    Envelope envelope = keys.choice("envelope", List.of(Envelope.values()));
    RowSpec rowSpec = rowSpec(keys);
    TableKeys table = table(keys, envelope, rowSpec.times());
    if (table != null && keys.has("label")) {
      throw keys.error(
          "label", "a table cannot have 'label': its rows change, and a joined row never does");
    }
    GroupTimeFold groupTimeFold = groupTimeFold(keys);
    AccumulationKeys accumulation =
        new AccumulationKeys(
            topicName(keys, "topic", 249).orElse(null),
            envelope,
            table,
            LabelKeysReader.read(keys, rowSpec.times(), new Topics(application).joined(name)),
            rowSpec,
            groupTimeFold,
            decayAndWindow,
            sampleRows(keys, rowSpec.family(), groupTimeFold));
    YamlSection fit = keys.section("fit");
    try {
      return new ModelConfig(
          name,
          0,
          input(keys),
          accumulation,
          limits(keys, decayAndWindow),
          trigger(keys, rowSpec.family()),
          guard(keys, rowSpec.family()),
          FitOptions.fromMap(fit.toMap()));
    } catch (FitOptionException e) {
      throw fit.error(e.key(), String.valueOf(e.getMessage()));
    }
  }

  /** Reads a key whose value is a topic's name, or the prefix of one. */
  static Optional<String> topicName(YamlSection keys, String key, int maxLength) {
    Optional<String> name = keys.text(key);
    if (name.isPresent() && !name.get().matches("(?!\\.{1,2}$)[\\w.-]{1," + maxLength + "}")) {
      throw keys.invalidValue(
          key, "up to " + maxLength + " letters, digits, dots, dashes and underscores");
    }
    return name;
  }

  static InputConfig input(YamlSection keys) {
    List<String> known = Stream.of(EventFormat.values()).map(EventFormat::toString).toList();
    List<String> names = keys.has("format") ? keys.texts("format", known.size()) : List.of("json");
    if (names.isEmpty() || !known.containsAll(names)) {
      throw keys.invalidValue("format", String.join(", ", known) + " or a list of them");
    }
    List<EventFormat> formats =
        Stream.of(EventFormat.values()).filter(f -> names.contains(f.toString())).toList();
    // Beside 'format: json', they are the schemas of the records' keys.
    if (keys.has("schemas") && !keys.has("format")) {
      throw keys.error("schemas", "'schemas' needs 'format: avro' or 'format: protobuf'");
    }
    if (keys.has("message") && !formats.contains(EventFormat.PROTOBUF)) {
      throw keys.error("message", "'message' needs 'format: protobuf'");
    }
    List<String> files = keys.texts("schemas", MAX_SCHEMA_FILES);
    return new InputConfig(
        formats,
        files.stream().map(f -> keys.path("schemas", f)).toList(),
        keys.text("message").orElse(null));
  }

  private static RowSpec rowSpec(YamlSection keys) {
    TimeSettings times =
        new TimeSettings(
            keys.has("time_unit")
                ? keys.choice("time_unit", List.of(NumericTimeUnit.values()))
                : null,
            parsed(
                keys, "time_zone", keys.text("time_zone").orElse("UTC"), TimeSettings::zoneNamed));
    Formula formula =
        parsed(keys, "formula", keys.requiredText("formula"), text -> Formula.parse(text, times));
    return new RowSpec(
        formula,
        condition(keys, "where", times),
        keys.text("weight").map(text -> FieldOrExpression.of(text, times)).orElse(null),
        keys.text("offset").map(text -> FieldOrExpression.of(text, times)).orElse(null),
        keys.choice("missing", List.of("skip", "zero")).equals("zero"),
        ResponseReader.read(keys, formula),
        times);
  }

  private static @Nullable TableKeys table(
      YamlSection keys, Envelope envelope, TimeSettings times) {
    List<String> primaryKey = keys.texts("primary_key", MAX_KEY_FIELDS);
    if (primaryKey.isEmpty() && keys.has("primary_key")) {
      throw keys.error("primary_key", "'primary_key' must name a field");
    }
    if (primaryKey.isEmpty() && envelope != Envelope.DEBEZIUM) {
      keys.requireWith("delete_when", "primary_key");
      return null;
    }
    if (keys.has("expire_after")) {
      throw keys.error(
          "expire_after",
          "a table cannot have 'expire_after': a group's fit goes with its last row");
    }
    return new TableKeys(
        primaryKey.isEmpty() ? List.of(RecordFields.KEY) : primaryKey,
        condition(keys, "delete_when", times));
  }

  static @Nullable Expression condition(YamlSection keys, String key, TimeSettings times) {
    return keys.text(key)
        .map(written -> parsed(keys, key, written, text -> ExpressionParser.parse(text, times)))
        .orElse(null);
  }

  private static <T> T parsed(
      YamlSection keys, String key, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (FormulaException e) {
      throw keys.error(key, key + ": " + e.getMessage());
    }
  }

  private static int sampleRows(YamlSection keys, Family family, GroupTimeFold groupTimeFold) {
    if (family == Family.GAUSSIAN && keys.has("sample_rows")) {
      throw keys.error(
          "sample_rows",
          "'sample_rows' needs a family other than gaussian, whose live fits are exact without rows");
    }
    int rows =
        keys.integer("sample_rows", 0, MAX_SAMPLE_ROWS)
            .map(Long::intValue)
            .orElse(AccumulationKeys.defaultSampleRows(family, groupTimeFold));
    if (family == Family.COX && rows < MIN_COX_SAMPLE_ROWS) {
      throw keys.invalidValue(
          "sample_rows",
          MIN_COX_SAMPLE_ROWS + " or more for a cox model, whose risk sets need rows");
    }
    return rows;
  }

  /** Refuses a key that tests the forward error, if the family has none. */
  private static void requireForwardError(YamlSection keys, String key, Family family) {
    if (family == Family.COX && keys.has(key)) {
      throw keys.error(
          key,
          "a cox model cannot have '%s': it has no forward error, since a row's deviance depends on the rows at risk with it"
              .formatted(key));
    }
  }

  private static Trigger trigger(YamlSection model, Family family) {
    YamlSection keys = model.section("trigger").allowOnly(List.of("every", "rows", "drift"));
    if (keys.toMap().isEmpty()) {
      return Trigger.DEFAULT;
    }
    requireForwardError(keys, "drift", family);
    return new Trigger(
        keys.duration("every").orElse(null),
        keys.integer("rows", 1, Long.MAX_VALUE).orElse(null),
        keys.numberAbove("drift", 1).orElse(null));
  }

  private static @Nullable Double guard(YamlSection model, Family family) {
    requireForwardError(model, "guard", family);
    if (!model.has("guard")) {
      return null;
    }
    String expected = "'guard' needs a multiple of the expected error, as in {error: 10}";
    if (!model.hasSection("guard")) {
      throw model.error("guard", expected);
    }
    return model
        .section("guard")
        .allowOnly(List.of("error"))
        .numberAbove("error", 1)
        .orElseThrow(() -> model.error("guard", expected));
  }

  private static ModelLimits limits(YamlSection keys, DecayAndWindow decayAndWindow) {
    keys.requireWith("max_groups", "group_by");
    keys.requireWith("expire_after", "group_by");
    return new ModelLimits(
        maxFuture(keys, decayAndWindow),
        keys.choice("start", List.of("earliest", "latest")).equals("latest"),
        keys.integer("min_rows", 1, Long.MAX_VALUE).orElse(1L),
        keys.integer("max_groups", 1, Long.MAX_VALUE).orElse(ModelLimits.DEFAULT_MAX_GROUPS),
        keys.duration("expire_after").orElse(null));
  }

  private static GroupTimeFold groupTimeFold(YamlSection keys) {
    keys.requireWith("fold", "folds");
    int folds = keys.integer("folds", 2, MAX_FOLDS).orElse(1L).intValue();
    return new GroupTimeFold(
        keys.texts("group_by", MAX_GROUP_FIELDS),
        keys.text("time").orElse(null),
        folds,
        keys.text("fold").orElse(null));
  }

  private static DecayAndWindow decayAndWindow(YamlSection model) {
    long halfLife = model.duration("half_life").map(Duration::toMillis).orElse(0L);
    if (!model.has("window")) {
      return new DecayAndWindow(halfLife, 0, 1);
    }
    String expected = "'window' needs a size and a step, as in {size: 30d, step: 1d}";
    if (!model.hasSection("window")) {
      throw model.error("window", expected);
    }
    YamlSection window = model.section("window").allowOnly(List.of("size", "step"));
    if (!window.has("size") || !window.has("step")) {
      throw model.error("window", expected);
    }
    long size = window.duration("size").orElseThrow().toMillis();
    long step = window.duration("step").orElseThrow().toMillis();
    if (size % step != 0 || size / step > MAX_BUCKETS) {
      throw window.invalidValue("size", "from 1 to " + MAX_BUCKETS + " whole steps");
    }
    return new DecayAndWindow(halfLife, step, (int) (size / step));
  }

  /**
   * With decay or a window, the default is large enough for clock skew, and small enough that a row
   * from the future costs the model little of its history.
   */
  private static @Nullable Duration maxFuture(YamlSection model, DecayAndWindow decayAndWindow) {
    if (decayAndWindow.equals(DecayAndWindow.NONE)) {
      return model.duration("max_future").orElse(null);
    }
    long step = decayAndWindow.step();
    long halfLife = decayAndWindow.halfLife();
    long window = step == 0 ? Long.MAX_VALUE : step * decayAndWindow.buckets();
    long horizon = halfLife == 0 ? window : Math.min(window, halfLife);
    long skew =
        Math.max(Math.min(MIN_SKEW_MILLIS, horizon / 2), Math.min(horizon / 10, MAX_SKEW_MILLIS));
    return model.duration("max_future").orElse(Duration.ofMillis(Math.max(1000, skew)));
  }
}
