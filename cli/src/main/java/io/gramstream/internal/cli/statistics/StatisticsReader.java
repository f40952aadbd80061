package io.gramstream.internal.cli.statistics;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.MomentsCell;
import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.formula.FeatureKey;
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
          "columns",
          "levels",
          "means",
          "mean_remainders",
          "comoments");

  private final AggregationSpec scheme;
  private final int groupFields;
  private final boolean timed;

  private StatisticsReader(ModelConfig model) {
    scheme = model.accumulation().scheme(AggregationSpec.Rows.FOLDED);
    groupFields = model.accumulation().placement().groupBy().size();
    timed = !scheme.ageing().equals(DecayAndWindow.NONE);
  }

  static boolean isSaved(JsonValue file) {
    return file.get("format").isPresent();
  }

  static List<ModelStatistics> read(JsonValue file) {
    if (!file.get("format").text().equals(StatisticsWriter.FORMAT)) {
      throw file.get("format").wrong("'" + StatisticsWriter.FORMAT + "'");
    }
    long version = file.get("version").whole();
    if (version != StatisticsWriter.VERSION) {
      throw file.refusal(
          "the statistics have format version %s, and this gramstream reads %s; upgrade it"
              .formatted(version, StatisticsWriter.VERSION));
    }
    file.allowing(List.of("format", "version", "models"));
    return some(file.get("models")).stream().map(StatisticsReader::model).toList();
  }

  private static ModelStatistics model(JsonValue entry) {
    entry.allowing(List.of("model", "groups"));
    try {
      ModelConfig model = ModelConfig.of(entry.get("model").plainMap());
      StatisticsWriter.requireGaussian(model);
      StatisticsReader reader = new StatisticsReader(model);
      return new ModelStatistics(
          model, some(entry.get("groups")).stream().map(reader::group).toList());
    } catch (ModelException | StateLimitException e) {
      throw entry.refusal(entry.path() + ": " + e.getMessage());
    }
  }

  private GroupAggregate group(JsonValue entry) {
    entry.allowing(List.of("group", "newest", "cells"));
    List<String> values = entry.get("group").texts();
    if (values.size() != groupFields) {
      throw entry.get("group").wrong("one of " + groupFields + " values");
    }
    long newest = timed ? entry.get("newest").whole() : 0;
    GroupAggregate tally = new GroupAggregate(values, scheme);
    for (JsonValue cell : some(entry.get("cells"))) {
      tally.statistics().combine(new GaussianStatistics(scheme, newest, List.of(cell(cell))));
    }
    if (!(tally.statistics().weight() > 0)) {
      throw entry.refusal(entry.path() + " has no weight");
    }
    return tally;
  }

  private MomentsCell cell(JsonValue entry) {
    entry.allowing(CELL_KEYS);
    long fold = entry.get("fold").whole();
    if (fold < 1 || fold > scheme.folds()) {
      throw entry.get("fold").wrong("from 1 to " + scheme.folds());
    }
    List<FeatureKey> levels = levels(entry);
    return new MomentsCell(
        scheme,
        timed ? entry.get("bucket").whole() : 0,
        (int) fold - 1,
        timed ? entry.get("epoch").whole() : 0,
        levels,
        moments(entry, scheme.formula().denseWidth() + levels.size()));
  }

  private List<FeatureKey> levels(JsonValue cell) {
    List<FeatureKey> levels =
        cell.get("levels").items().stream()
            .map(
                level ->
                    new FeatureKey((int) level.get("term").whole(), level.get("parts").texts()))
            .toList();
    boolean agree;
    try {
      agree = StatisticsWriter.names(scheme.formula(), levels).equals(cell.get("columns").texts());
    } catch (IndexOutOfBoundsException e) {
      agree = false;
    }
    if (!agree || new HashSet<>(levels).size() < levels.size()) {
      throw cell.refusal(cell.path() + ": columns and levels are not those of the model's formula");
    }
    return levels;
  }

  private static Moments moments(JsonValue cell, int width) {
    double[] comoments = finite(cell.get("comoments"));
    for (long i = 0, diagonal = 0; diagonal < comoments.length; diagonal += ++i + 1) {
      if (comoments[(int) diagonal] < 0) {
        throw cell.refusal(
            "%s.comoments[%s] is %s: a diagonal cannot be negative"
                .formatted(cell.path(), diagonal, comoments[(int) diagonal]));
      }
    }
    double[] none = {};
    int[] noRows = {};
    try {
      return Moments.of(
          new MomentsState(
              width,
              cell.get("n").whole(),
              cell.get("weight").number(),
              finite(cell.get("means")),
              finite(cell.get("mean_remainders")),
              comoments,
              none,
              noRows,
              none,
              noRows,
              noRows,
              none));
    } catch (IllegalArgumentException e) {
      throw cell.refusal(cell.path() + ": " + e.getMessage());
    }
  }

  private static double[] finite(JsonValue entry) {
    double[] numbers = entry.numbers();
    for (int i = 0; i < numbers.length; i++) {
      if (!Double.isFinite(numbers[i])) {
        throw entry.refusal(
            entry.path() + "[" + i + "] is " + numbers[i] + ", not a finite number");
      }
    }
    return numbers;
  }

  private static List<JsonValue> some(JsonValue list) {
    List<JsonValue> items = list.items();
    if (items.isEmpty()) {
      throw list.refusal(list.path() + " is empty");
    }
    return items;
  }
}
