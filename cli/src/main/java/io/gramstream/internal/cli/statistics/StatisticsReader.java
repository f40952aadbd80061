package io.gramstream.internal.cli.statistics;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.MomentsCell;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.moments.EffectiveCount;
import io.gramstream.moments.Moments;
import io.gramstream.moments.MomentsState;
import io.gramstream.streams.errors.ModelException;
import java.util.HashSet;
import java.util.List;

/** Reads and checks what {@link StatisticsWriter} writes. */
final class StatisticsReader {
  private static final List<String> CELL_KEYS =
      List.of(
          "fold",
          "bucket",
          "epoch",
          "n",
          "weight",
          "effective_n",
          "columns",
          "levels",
          "means",
          "mean_remainders",
          "comoments");

  private final AggregationSpec spec;
  private final int groupFields;
  private final boolean timed;

  private StatisticsReader(ModelConfig model) {
    spec = model.accumulation().batchSpec(AggregationSpec.RowRetention.NEVER);
    groupFields = model.accumulation().groupTimeFold().groupBy().size();
    timed = !spec.decayAndWindow().equals(DecayAndWindow.NONE);
  }

  static boolean isSaved(JsonValue file) {
    return file.get("format").isPresent();
  }

  static List<ModelStatistics> read(JsonValue file) {
    if (!file.get("format").text().equals(StatisticsWriter.FORMAT)) {
      throw file.get("format").expected("'" + StatisticsWriter.FORMAT + "'");
    }
    long version = file.get("version").integer();
    if (version < 1 || version > StatisticsWriter.VERSION) {
      throw file.invalid(
          "the statistics have format version %s, and this gramstream reads up to %s; upgrade it"
              .formatted(version, StatisticsWriter.VERSION));
    }
    file.requireOnlyKeys(List.of("format", "version", "models"));
    return nonEmpty(file.get("models")).stream().map(StatisticsReader::model).toList();
  }

  private static ModelStatistics model(JsonValue entry) {
    entry.requireOnlyKeys(List.of("model", "groups"));
    try {
      ModelConfig model = ModelConfig.of(entry.get("model").plainMap());
      StatisticsWriter.requireGaussian(model);
      StatisticsReader reader = new StatisticsReader(model);
      return new ModelStatistics(
          model, nonEmpty(entry.get("groups")).stream().map(reader::group).toList());
    } catch (ModelException | StateLimitException e) {
      throw entry.invalid(entry.path() + ": " + e.getMessage());
    }
  }

  private GroupAggregate group(JsonValue entry) {
    entry.requireOnlyKeys(List.of("group", "newest", "cells"));
    List<String> values = entry.get("group").texts();
    if (values.size() != groupFields) {
      throw entry.get("group").expected("one of " + groupFields + " values");
    }
    long newest = timed ? entry.get("newest").integer() : 0;
    GroupAggregate aggregate = new GroupAggregate(values, spec);
    for (JsonValue cell : nonEmpty(entry.get("cells"))) {
      aggregate.statistics().combine(new GaussianStatistics(spec, newest, List.of(cell(cell))));
    }
    if (!(aggregate.statistics().weight() > 0)) {
      throw entry.invalid(entry.path() + " has no weight");
    }
    return aggregate;
  }

  private MomentsCell cell(JsonValue entry) {
    entry.requireOnlyKeys(CELL_KEYS);
    long fold = entry.get("fold").integer();
    if (fold < 1 || fold > spec.folds()) {
      throw entry.get("fold").expected("from 1 to " + spec.folds());
    }
    List<FeatureKey> levels = levels(entry);
    return new MomentsCell(
        spec,
        timed ? entry.get("bucket").integer() : 0,
        (int) fold - 1,
        timed ? entry.get("epoch").integer() : 0,
        levels,
        moments(entry, spec.formula().denseWidth() + levels.size()));
  }

  private List<FeatureKey> levels(JsonValue cell) {
    List<FeatureKey> levels =
        cell.get("levels").items().stream()
            .map(
                level ->
                    new FeatureKey((int) level.get("term").integer(), level.get("parts").texts()))
            .toList();
    boolean agree;
    try {
      agree = StatisticsWriter.names(spec.formula(), levels).equals(cell.get("columns").texts());
    } catch (IndexOutOfBoundsException e) {
      agree = false;
    }
    if (!agree || new HashSet<>(levels).size() < levels.size()) {
      throw cell.invalid(cell.path() + ": columns and levels are not those of the model's formula");
    }
    return levels;
  }

  private static Moments moments(JsonValue cell, int width) {
    double[] comoments = finite(cell.get("comoments"));
    for (long i = 0, diagonal = 0; diagonal < comoments.length; diagonal += ++i + 1) {
      if (comoments[(int) diagonal] < 0) {
        throw cell.invalid(
            "%s.comoments[%s] is %s: a diagonal cannot be negative"
                .formatted(cell.path(), diagonal, comoments[(int) diagonal]));
      }
    }
    double[] none = {};
    int[] noRows = {};
    try {
      MomentsState state =
          new MomentsState(
              width,
              cell.get("n").integer(),
              cell.get("weight").number(),
              finite(cell.get("means")),
              finite(cell.get("mean_remainders")),
              comoments,
              none,
              noRows,
              none,
              noRows,
              noRows,
              none);
      JsonValue effective = cell.get("effective_n");
      return effective.isPresent()
          ? Moments.of(state, new EffectiveCount(effective.number(), 0))
          : Moments.of(state);
    } catch (IllegalArgumentException e) {
      throw cell.invalid(cell.path() + ": " + e.getMessage());
    }
  }

  private static double[] finite(JsonValue entry) {
    double[] numbers = entry.numbers();
    for (int i = 0; i < numbers.length; i++) {
      if (!Double.isFinite(numbers[i])) {
        throw entry.invalid(
            entry.path() + "[" + i + "] is " + numbers[i] + ", not a finite number");
      }
    }
    return numbers;
  }

  private static List<JsonValue> nonEmpty(JsonValue list) {
    List<JsonValue> items = list.items();
    if (items.isEmpty()) {
      throw list.invalid(list.path() + " is empty");
    }
    return items;
  }
}
