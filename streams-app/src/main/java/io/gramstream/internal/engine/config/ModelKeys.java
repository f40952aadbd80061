package io.gramstream.internal.engine.config;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toUnmodifiableSet;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.engine.decode.EventFormat;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.Response;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads and checks the keys of one model. */
final class ModelKeys {
  private static final int MAX_NAME_LENGTH = 200;
  private static final int MAX_FOLDS = 100;
  private static final int MAX_GROUP_FIELDS = 10;
  private static final int MAX_SCHEMA_FILES = 1000;

  private ModelKeys() {}

  static ModelConfig read(YamlSection keys) {
    keys.allowing(ModelKey.NAMES);
    String name = keys.requiredText("name");
    if (name.length() > MAX_NAME_LENGTH || name.chars().anyMatch(Character::isISOControl)) {
      throw keys.wrong("name", "one line of " + MAX_NAME_LENGTH + " characters at most");
    }

    DecayAndWindow ageing = TimeKeys.ageing(keys);
    AccumulationKeys accumulation =
        new AccumulationKeys(
            topicName(keys, "topic", 249).orElse(null), design(keys), placement(keys), ageing);
    YamlSection fit = keys.section("fit");
    try {
      return new ModelConfig(
          name,
          encoding(keys),
          accumulation,
          guards(keys, ageing),
          trigger(keys),
          FitOptions.fromMap(fit.toMap()));
    } catch (FitOptionException e) {
      throw fit.error(e.key(), String.valueOf(e.getMessage()));
    }
  }

  /** A key whose value is, or starts, the name of a topic. */
  static Optional<String> topicName(YamlSection keys, String key, int longest) {
    Optional<String> name = keys.text(key);
    if (name.isPresent() && !name.get().matches("(?!\\.{1,2}$)[\\w.-]{1," + longest + "}")) {
      throw keys.wrong(key, "up to " + longest + " letters, digits, dots, dashes and underscores");
    }
    return name;
  }

  private static EventEncoding encoding(YamlSection keys) {
    EventFormat[] known = EventFormat.values();
    List<String> names = keys.has("format") ? keys.texts("format", known.length) : List.of("json");
    Set<EventFormat> formats =
        Stream.of(known).filter(f -> names.contains(f.toString())).collect(toUnmodifiableSet());
    if (formats.isEmpty() || formats.size() < names.size()) {
      String all = Stream.of(known).map(EventFormat::toString).collect(joining(", "));
      throw keys.wrong("format", all + " or [" + all + "]");
    }
    if (keys.has("schemas") && formats.stream().noneMatch(EventFormat::needsSchemas)) {
      throw keys.error("schemas", "'schemas' needs 'format: avro'");
    }
    List<String> files = keys.texts("schemas", MAX_SCHEMA_FILES);
    return new EventEncoding(formats, files.stream().map(f -> keys.path("schemas", f)).toList());
  }

  private static RowSpec design(YamlSection keys) {
    Formula formula;
    try {
      formula = Formula.parse(keys.requiredText("formula"));
    } catch (FormulaException e) {
      throw keys.error("formula", "formula: " + e.getMessage());
    }
    return new RowSpec(
        formula,
        keys.text("weight").orElse(null),
        keys.text("offset").orElse(null),
        keys.chooses("missing", "skip", "zero"),
        response(keys, formula));
  }

  private static Response response(YamlSection keys, Formula formula) {
    Family family = keys.choice("family", Family.values());
    if (family != Family.GAUSSIAN && formula.targetNames().size() > 1) {
      throw keys.error(
          "formula", "a " + family + " model has one target; give each a model of its own");
    }
    keys.requireFor("negative", "positive");
    Optional<String> positive = keys.label("positive");
    if (positive.isEmpty()) {
      return new Response(family, null, null);
    }
    if (family != Family.BINOMIAL || !formula.hasPlainTargets()) {
      throw keys.error(
          "positive", "'positive' needs 'family: binomial', and a plain field as target");
    }
    Response labels = Response.ofLabels(positive.get(), keys.label("negative").orElse(null));
    if (Objects.equals(labels.positive(), labels.negative())) {
      throw keys.error("negative", "'negative' must differ from 'positive'");
    }
    return labels;
  }

  private static Trigger trigger(YamlSection model) {
    YamlSection keys = model.section("trigger").allowing(List.of("every", "rows", "drift"));
    if (keys.toMap().isEmpty()) {
      return Trigger.DEFAULT;
    }
    return new Trigger(
        keys.duration("every").orElse(null),
        keys.wholeNumber("rows", 1, Long.MAX_VALUE).orElse(null),
        keys.numberAbove("drift", 1).orElse(null));
  }

  private static ModelLimits guards(YamlSection keys, DecayAndWindow ageing) {
    keys.requireFor("max_groups", "group_by");
    keys.requireFor("expire_after", "group_by");
    return new ModelLimits(
        TimeKeys.maxFuture(keys, ageing),
        keys.chooses("start", "earliest", "latest"),
        keys.wholeNumber("min_rows", 1, Long.MAX_VALUE).orElse(1L),
        keys.wholeNumber("max_groups", 1, Long.MAX_VALUE).orElse(ModelLimits.MAX_GROUPS),
        keys.duration("expire_after").orElse(null));
  }

  private static GroupTimeFold placement(YamlSection keys) {
    keys.requireFor("fold", "folds");
    int folds = keys.wholeNumber("folds", 2, MAX_FOLDS).orElse(1L).intValue();
    return new GroupTimeFold(
        keys.texts("group_by", MAX_GROUP_FIELDS),
        keys.text("time").orElse(null),
        folds,
        keys.text("fold").orElse(null));
  }
}
