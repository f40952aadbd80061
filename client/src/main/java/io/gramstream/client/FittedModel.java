package io.gramstream.client;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.LinearModel;
import io.gramstream.schemas.CoefficientsRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * One published fit: the coefficients of one model, group and target, at one version. Immutable and
 * thread-safe.
 *
 * <p>An event is a map of field names to values, or an Avro record, generic or generated. It needs
 * no target or weight. A level that has no coefficient counts as 0. A fit does not check that an
 * event is of its group; a {@link Subscription} chooses the fit that is.
 */
public final class FittedModel {
  private final String model;
  private final Map<String, String> group;
  private final String target;
  private final long version;
  private final Family family;
  private final long rows;
  private final @Nullable Instant fittedAt;
  private final OptionalDouble forwardError;
  private final double lambda;
  private final List<String> warnings;
  private final boolean pinned;
  private final LinearModel linearModel;
  private final Predictors predictors;

  private FittedModel(CoefficientsRecord record, FeatureSpec spec, Family family) {
    model = record.getModel().intern();
    group = Map.copyOf(record.getGroup());
    target = record.getTarget().intern();
    version = record.getVersion();
    this.family = family;
    rows = record.getRows();
    Long time = record.getFittedAt();
    fittedAt = time == null ? null : Instant.ofEpochMilli(time);
    Double error = record.getForwardError();
    forwardError = error == null ? OptionalDouble.empty() : OptionalDouble.of(error);
    lambda = record.getLambda();
    warnings = List.copyOf(record.getWarnings());
    pinned = record.getExtensions() != null && record.getExtensions().containsKey("pin");
    linearModel =
        new LinearModel(
            spec, record.getIntercept(), record.getCoefficients(), LevelExtensions.of(record));
    predictors = Predictors.of(spec);
  }

  /**
   * The fit in a record of the coefficients topic. Later changes to the record do not reach it.
   *
   * @throws IllegalArgumentException if this version cannot read the record's formula or family
   */
  public static FittedModel of(CoefficientsRecord record) {
    Family family;
    try {
      family = Family.named(record.getFamily());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "the fit's family " + quote(record.getFamily()) + " is unknown", e);
    }
    try {
      return new FittedModel(
          record,
          FeatureSpec.of(record.getFormula(), record.getOffset(), record.getMissing()),
          family);
    } catch (FormulaException e) {
      throw new IllegalArgumentException("the fit's formula cannot be read: " + e.getMessage(), e);
    }
  }

  /**
   * The expected target: a probability for a binomial model, and a count for a Poisson one.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public double predict(Map<String, ?> event) {
    return score(event, false);
  }

  /**
   * The expected target: a probability for a binomial model, and a count for a Poisson one.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public double predict(IndexedRecord event) {
    return score(event, false);
  }

  /**
   * The linear predictor, with the offset: the log of the odds, or of the count.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public double link(Map<String, ?> event) {
    return score(event, true);
  }

  /**
   * The linear predictor, with the offset: the log of the odds, or of the count.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public double link(IndexedRecord event) {
    return score(event, true);
  }

  /**
   * The event's levels that no row of the fit had, named as features: {@code shop=east}, or {@code
   * shop=north:day=Sun} for a new combination. Each counts as 0 in a prediction. Always empty
   * unless the fit {@linkplain #knowsLevels knows its levels}.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public List<String> unseenLevels(Map<String, ?> event) {
    return predictors.unseenLevels(Objects.requireNonNull(event, "event"), linearModel);
  }

  /**
   * The event's levels that no row of the fit had, named as features: {@code shop=east}, or {@code
   * shop=north:day=Sun} for a new combination. Each counts as 0 in a prediction. Always empty
   * unless the fit {@linkplain #knowsLevels knows its levels}.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public List<String> unseenLevels(IndexedRecord event) {
    return predictors.unseenLevels(Objects.requireNonNull(event, "event"), linearModel);
  }

  /**
   * Whether it can tell {@linkplain #unseenLevels(Map) unseen levels}. It cannot if release 0.1.0
   * published it, or if thousands of its levels have no coefficient.
   */
  public boolean knowsLevels() {
    return linearModel.knowsLevels();
  }

  /** The model's name. */
  public String model() {
    return model;
  }

  /** The value of each {@code group_by} field; empty for a model without groups. */
  public Map<String, String> group() {
    return group;
  }

  /** The target, as the formula names it. Predictions are of this, also if it is {@code log(y)}. */
  public String target() {
    return target;
  }

  /** Counts the fits of this model and group, from 1. */
  public long version() {
    return version;
  }

  /** The distribution of the target. */
  public Family family() {
    return family;
  }

  /** The formula, with every term spelled out. */
  public String formula() {
    return linearModel.featureSpec().formula();
  }

  /** The number of rows in the fit. */
  public long rows() {
    return rows;
  }

  /** When the fit began, by the service's clock. Every published fit has it. */
  public Optional<Instant> fittedAt() {
    return Optional.ofNullable(fittedAt);
  }

  /** The time since {@link #fittedAt}, never negative. */
  public Optional<Duration> age() {
    return fittedAt()
        .map(time -> Duration.between(time, Instant.now()))
        .map(age -> age.isNegative() ? Duration.ZERO : age);
  }

  /** The mean deviance of the fit before this one, on the rows that it had not seen. */
  public OptionalDouble forwardError() {
    return forwardError;
  }

  /** The strength of the penalty. */
  public double lambda() {
    return lambda;
  }

  /** The intercept; 0 in a model without one. */
  public double intercept() {
    return linearModel.intercept();
  }

  /** A copy of the coefficients that are not 0, sorted by feature. */
  public Map<String, Double> coefficients() {
    return linearModel.coefficients();
  }

  /**
   * Whether a user or the model's guard holds it at this version. Newer fits may then exist, and
   * its version can be lower than one that came before.
   */
  public boolean isPinned() {
    return pinned;
  }

  /** What a reader of this fit should know, a sentence each. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String toString() {
    String groupText = group.isEmpty() ? "" : " " + new TreeMap<>(group);
    return model
        + groupText
        + " "
        + target
        + ", version "
        + version
        + ", "
        + rows
        + " rows"
        + (pinned ? ", pinned" : "");
  }

  double score(Object event, boolean link) {
    return predictors.predict(
        Objects.requireNonNull(event, "event"), linearModel, link ? Family.GAUSSIAN : family);
  }

  /** All the targets of the formula. */
  List<String> targets() {
    return linearModel.featureSpec().targets();
  }

  boolean isOlderThan(FittedModel other) {
    return fittedAt != null && other.fittedAt != null && fittedAt.isBefore(other.fittedAt);
  }
}
