package io.gramstream.internal.engine.config;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.DecayAndWindow;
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

/** Reads and checks the keys of one model. */
final class ModelKeys {
  private static final List<String> KEYS =
      List.of(
          "name",
          "topic",
          "start",
          "format",
          "schemas",
          "formula",
          "family",
          "positive",
          "negative",
          "weight",
          "offset",
          "missing",
          "group_by",
          "min_rows",
          "max_groups",
          "expire_after",
          "time",
          "half_life",
          "window",
          "max_future",
          "folds",
          "fold",
          "trigger",
          "fit");
  private static final int MAX_NAME_LENGTH = 200;
  private static final int MAX_FOLDS = 100;
  private static final int MAX_GROUP_FIELDS = 10;
  private static final int MAX_SCHEMA_FILES = 1000;
  private static final long MAX_GROUPS = 1_000_000;

  private ModelKeys() {}

  static ModelConfig read(YamlSection keys) {
    keys.allowing(KEYS);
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
    List<String> formats = keys.has("format") ? keys.texts("format", 2) : List.of("json");
    if (formats.isEmpty() || !List.of("json", "avro").containsAll(formats)) {
      throw keys.wrong("format", "json, avro or [json, avro]");
    }
    if (keys.has("schemas") && !formats.contains("avro")) {
      throw keys.error("schemas", "'schemas' needs 'format: avro'");
    }
    return new EventEncoding(
        formats.contains("json"),
        formats.contains("avro"),
        keys.texts("schemas", MAX_SCHEMA_FILES).stream()
            .map(name -> keys.path("schemas", name))
            .toList());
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
        keys.choice("missing", "skip", "zero").equals("zero"),
        response(keys, formula));
  }

  private static Response response(YamlSection keys, Formula formula) {
    Family family = Family.named(keys.choice("family", "gaussian", "binomial", "poisson"));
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
        keys.choice("start", "earliest", "latest").equals("latest"),
        keys.wholeNumber("min_rows", 1, Long.MAX_VALUE).orElse(1L),
        keys.wholeNumber("max_groups", 1, Long.MAX_VALUE).orElse(MAX_GROUPS),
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
