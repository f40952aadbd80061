package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which models to fit: a model file, or a flag for each key of one model. */
public final class ModelOptions {
  private final Map<String, @Nullable Object> keys = new LinkedHashMap<>();

  @Option(
      names = "--models",
      order = 1,
      paramLabel = "MODELS.yaml",
      description = "Fit every model of this model file, in one pass.")
  private @Nullable Path modelFile;

  @Option(
      names = "--set",
      order = 7,
      paramLabel = "KEY=VALUE",
      description = "A key of 'fit', such as alpha=0.5; the value is YAML. Can be repeated.")
  private List<String> settings = new ArrayList<>();

  @Option(
      names = "--formula",
      order = 2,
      paramLabel = "FORMULA",
      description = "Fit this one model, such as 'y ~ a + log(b) + factor(c)'.")
  void formula(String formula) {
    keys.put("formula", formula);
  }

  @Option(
      names = "--name",
      order = 3,
      paramLabel = "NAME",
      description = "Its name (default: model).")
  void name(String name) {
    keys.put("name", name);
  }

  @Option(
      names = "--family",
      order = 3,
      paramLabel = "NAME",
      description = "gaussian (default), binomial or poisson.")
  void family(String family) {
    keys.put("family", family);
  }

  @Option(
      names = "--positive",
      order = 3,
      paramLabel = "LABEL",
      description = "The label of a binomial target that stands for 1.")
  void positive(String label) {
    keys.put("positive", label);
  }

  @Option(
      names = "--negative",
      order = 3,
      paramLabel = "LABEL",
      description = "The one that stands for 0 (default: any other).")
  void negative(String label) {
    keys.put("negative", label);
  }

  @Option(names = "--weight", order = 4, paramLabel = "COLUMN", description = "Its rows' weights.")
  void weight(String column) {
    keys.put("weight", column);
  }

  @Option(
      names = "--offset",
      order = 5,
      paramLabel = "COLUMN",
      description = "A term of it whose coefficient is fixed at 1.")
  void offset(String column) {
    keys.put("offset", column);
  }

  @Option(
      names = "--missing",
      order = 6,
      paramLabel = "skip|zero",
      description = "Skip a row with a missing feature (default), or take the value as 0.")
  void missing(String choice) {
    keys.put("missing", choice);
  }

  @Option(
      names = "--folds",
      order = 6,
      paramLabel = "K",
      description = "Cross-validate it over so many folds.")
  void folds(long count) {
    keys.put("folds", count);
  }

  @Option(
      names = "--fold",
      order = 6,
      paramLabel = "COLUMN",
      description = "Each row's fold, from 1 to K (default: dealt by position).")
  void fold(String column) {
    keys.put("fold", column);
  }

  @Option(
      names = "--group-by",
      order = 6,
      split = ",",
      paramLabel = "COLUMN",
      description = "Fit it for each value of these columns.")
  void groupBy(List<String> columns) {
    keys.put("group_by", List.copyOf(columns));
  }

  @Option(
      names = "--min-rows",
      order = 6,
      paramLabel = "N",
      description = "Fit no group with fewer rows.")
  void minRows(long value) {
    keys.put("min_rows", value);
  }

  @Option(
      names = "--max-groups",
      order = 6,
      paramLabel = "N",
      description = "Reject the rows of further groups (default: 1000000).")
  void maxGroups(long value) {
    keys.put("max_groups", value);
  }

  @Option(names = "--time", order = 6, paramLabel = "COLUMN", description = "Its rows' times.")
  void time(String value) {
    keys.put("time", value);
  }

  @Option(
      names = "--half-life",
      order = 6,
      paramLabel = "LENGTH",
      description = "Halve a row's weight at this age, such as 7d.")
  void halfLife(String value) {
    keys.put("half_life", value);
  }

  @Option(
      names = "--window",
      order = 6,
      paramLabel = "SIZE/STEP",
      description = "Keep only the newest rows, such as 30d/1d.")
  void window(String value) {
    String[] parts = value.split("/", 2);
    keys.put(
        "window",
        parts.length == 2 ? Map.of("size", parts[0], "step", parts[1]) : ModelFile.value(value));
  }

  @Option(
      names = "--max-future",
      order = 6,
      paramLabel = "LENGTH",
      description = "Reject a row that is further ahead of the clock.")
  void maxFuture(String value) {
    keys.put("max_future", value);
  }

  public List<ModelConfig> models() {
    Map<String, @Nullable Object> fit = SetOption.fitKeys(settings);
    return declared().stream().map(model -> model.withFit(fit)).toList();
  }

  private List<ModelConfig> declared() {
    if (modelFile != null) {
      if (!keys.isEmpty()) {
        String flag = "--" + keys.keySet().iterator().next().replace('_', '-');
        throw CommandException.usage(flag + " cannot go with --models; put it in the model file");
      }
      return ModelFile.read(modelFile).models();
    }
    if (!keys.containsKey("formula")) {
      throw CommandException.usage("say what to fit, with --formula 'y ~ a + b' or --models FILE");
    }
    keys.putIfAbsent("name", "model");
    return List.of(ModelConfig.of(keys));
  }
}
