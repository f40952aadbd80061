package io.gramstream.internal.engine.config;

import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.streams.errors.ModelException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One model's entry in a model file: what to accumulate, when to fit, and how.
 *
 * @param generation tells apart the states of a model that was rebuilt under its name; 0 in a file
 * @param guard the error on new rows that pins a group, as a multiple of the expected one
 */
public record ModelConfig(
    String name,
    long generation,
    InputConfig input,
    AccumulationKeys accumulation,
    ModelLimits limits,
    Trigger trigger,
    @Nullable Double guard,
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
    return ModelConfigReader.read(new YamlSection(keys), ModelFile.DEFAULT_APPLICATION);
  }

  /**
   * This model with some of its {@code fit} keys overridden.
   *
   * @throws ModelException if they are wrong
   */
  public ModelConfig withFit(Map<String, ?> keys) {
    try {
      return new ModelConfig(
          name, generation, input, accumulation, limits, trigger, guard, fit.with(keys));
    } catch (FitOptionException e) {
      throw new ModelException(String.valueOf(e.getMessage()), e);
    }
  }

  public ModelConfig withAccumulation(AccumulationKeys accumulation) {
    return new ModelConfig(name, generation, input, accumulation, limits, trigger, guard, fit);
  }

  public ModelConfig withGeneration(long other) {
    return new ModelConfig(name, other, input, accumulation, limits, trigger, guard, fit);
  }

  /** What stands for the model in the keys of its state, and in the records between stages. */
  public String id() {
    return ModelIds.of(name, generation);
  }

  /**
   * The topic whose records are its rows: that of its events, or with {@code label} the one that
   * the join writes. A model that is only fitted to files needs none.
   */
  public Optional<String> topic() {
    LabelKeys label = accumulation.label();
    return Optional.ofNullable(label == null ? accumulation.topic() : label.joinedTopic());
  }

  /** The user's topics that it reads: that of its events, then that of its labels if it has any. */
  public List<TopicInput> sources() {
    TopicInput events =
        new TopicInput(
            Objects.requireNonNullElse(accumulation.topic(), ""), input, accumulation.envelope());
    LabelKeys label = accumulation.label();
    return label == null ? List.of(events) : List.of(events, label.labels().source());
  }

  /** Its {@link #sources} and its {@link #topic}, each once. */
  public List<String> allTopics() {
    return Stream.concat(sources().stream().map(TopicInput::topic), topic().stream())
        .distinct()
        .toList();
  }
}
