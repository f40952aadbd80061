package io.gramstream.internal.engine.config;

import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.streams.errors.ModelException;
import java.util.Map;
import java.util.Optional;

/** One model's entry in a model file: what to accumulate, when to fit, and how. */
public record ModelConfig(
    String name,
    InputConfig input,
    AccumulationKeys accumulation,
    ModelLimits limits,
    Trigger trigger,
    FitOptions fit) {
  public ModelConfig {
    Criterion select = fit.criterion().orElse(Criterion.BIC);
    if (accumulation.groupTimeFold().folds() == 1
        && (select == Criterion.CV_MIN || select == Criterion.CV_1SE)) {
      throw new FitOptionException(
          "select", "'select' is " + select + ", which needs the model's key 'folds'");
    }
    fit.requireSuitable(accumulation.rowSpec().family());
  }

  /**
   * A model from the keys that a model file would give it.
   *
   * @throws ModelException if they are wrong
   */
  public static ModelConfig of(Map<String, ?> keys) {
    return ModelConfigReader.read(new YamlSection(keys));
  }

  /**
   * This model with some of its {@code fit} keys overridden.
   *
   * @throws ModelException if they are wrong
   */
  public ModelConfig withFit(Map<String, ?> keys) {
    try {
      return new ModelConfig(name, input, accumulation, limits, trigger, fit.with(keys));
    } catch (FitOptionException e) {
      throw new ModelException(String.valueOf(e.getMessage()), e);
    }
  }

  public ModelConfig withAccumulation(AccumulationKeys accumulation) {
    return new ModelConfig(name, input, accumulation, limits, trigger, fit);
  }

  /** The topic of its events. A model that is only fitted to files needs none. */
  public Optional<String> topic() {
    return Optional.ofNullable(accumulation.topic());
  }
}
