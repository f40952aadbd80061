package io.gramstream.internal.cli.options;

import static java.util.Objects.requireNonNull;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.ModelKey;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that say which models to fit: a model file, or a flag for each key of one model. */
public final class ModelOptions {

  @Option(
      names = "--models",
      order = 1,
      paramLabel = "MODELS.yaml",
      description = "Fit every model of this model file, in one pass.")
  private @Nullable Path modelFile;

  @Mixin private SetOption settings = new SetOption();

  private @Nullable CommandSpec spec;

  /** Adds a flag for each key that has one. Picocli calls this as it builds the command. */
  @Spec
  void addKeyFlags(CommandSpec spec) {
    this.spec = spec;
    for (ModelKey key : ModelKey.values()) {
      key.flag().ifPresent(flag -> spec.addOption(option(key, flag)));
    }
  }

  public Optional<Path> file() {
    return Optional.ofNullable(modelFile);
  }

  /** The models, with the {@code fit} keys of {@code --set} applied. */
  public List<ModelConfig> models() {
    Map<String, @Nullable Object> fit = settings.fitKeys();
    return declaredModels().stream().map(model -> model.withFit(fit)).toList();
  }

  private List<ModelConfig> declaredModels() {
    Map<String, @Nullable Object> keys = new HashMap<>();
    for (OptionSpec flag : requireNonNull(spec).commandLine().getParseResult().matchedOptions()) {
      if (flag.userObject() instanceof ModelKey key) {
        if (modelFile != null) {
          throw CommandException.usage(
              flag.longestName() + " cannot go with --models; put it in the model file");
        }
        keys.put(key.key(), key == ModelKey.WINDOW ? window(flag.getValue()) : flag.getValue());
      }
    }
    if (modelFile != null) {
      return ModelFile.read(modelFile).models();
    }
    if (!keys.containsKey(ModelKey.FORMULA.key())) {
      throw CommandException.usage("say what to fit, with --formula 'y ~ a + b' or --models FILE");
    }
    keys.putIfAbsent(ModelKey.NAME.key(), "model");
    return List.of(ModelConfig.of(keys));
  }

  private static OptionSpec option(ModelKey key, ModelKey.Flag flag) {
    return OptionSpec.builder("--" + key.key().replace('_', '-'))
        .userObject(key)
        .order(key == ModelKey.FORMULA ? 2 : 3)
        .type(flag.type())
        .splitRegex(flag.type() == List.class ? "," : "")
        .paramLabel(flag.paramLabel())
        .description(flag.help())
        .build();
  }

  /** Reads {@code SIZE/STEP}, or else YAML as in a model file. */
  private static @Nullable Object window(String text) {
    String[] parts = text.split("/", 2);
    return parts.length == 2
        ? Map.of("size", parts[0], "step", parts[1])
        : ModelFile.parseValue(text);
  }
}
