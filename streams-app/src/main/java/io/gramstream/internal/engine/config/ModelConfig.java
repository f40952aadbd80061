package io.gramstream.internal.engine.config;

import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.streams.errors.ModelException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** One entry of a model file: what to accumulate, when to fit, and how. Immutable. */
public final class ModelConfig {
  private final String name;
  private final EventEncoding encoding;
  private final AccumulationKeys accumulation;
  private final ModelLimits guards;
  private final Trigger trigger;
  private final FitOptions fit;

  ModelConfig(
      String name,
      EventEncoding encoding,
      AccumulationKeys accumulation,
      ModelLimits guards,
      Trigger trigger,
      FitOptions fit) {
    Criterion select = fit.criterion().orElse(Criterion.BIC);
    if (accumulation.placement().folds() == 1
        && (select == Criterion.CV_MIN || select == Criterion.CV_1SE)) {
      throw new FitOptionException(
          "select", "'select' is " + select + ", which needs the model's key 'folds'");
    }
    fit.requireSuitable(accumulation.design().family());
    this.name = name;
    this.encoding = encoding;
    this.accumulation = accumulation;
    this.guards = guards;
    this.trigger = trigger;
    this.fit = fit;
  }

  /**
   * A model from the keys that a model file would give it.
   *
   * @throws ModelException if they are wrong
   */
  public static ModelConfig of(Map<String, ?> keys) {
    return ModelKeys.read(new YamlSection(keys, "", Path.of("")));
  }

  /**
   * This model with some of its {@code fit} keys set anew.
   *
   * @throws ModelException if they are wrong
   */
  public ModelConfig withFit(Map<String, ?> keys) {
    try {
      return new ModelConfig(name, encoding, accumulation, guards, trigger, fit.with(keys));
    } catch (FitOptionException e) {
      throw new ModelException(String.valueOf(e.getMessage()), e);
    }
  }

  public ModelConfig with(AccumulationKeys accumulation) {
    return new ModelConfig(name, encoding, accumulation, guards, trigger, fit);
  }

  public String name() {
    return name;
  }

  /** The topic of its events. A model that is only fitted to files needs none. */
  public Optional<String> topic() {
    return Optional.ofNullable(accumulation.topic());
  }

  public FitOptions fit() {
    return fit;
  }

  public AccumulationKeys accumulation() {
    return accumulation;
  }

  public Trigger trigger() {
    return trigger;
  }

  public ModelLimits guards() {
    return guards;
  }

  public EventEncoding encoding() {
    return encoding;
  }
}
