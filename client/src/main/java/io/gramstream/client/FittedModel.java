package io.gramstream.client;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.client.ClassTag;
import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.client.SelectedPoints;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.LinearModel;
import io.gramstream.internal.solver.loss.Softmax;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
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
 *
 * <p>A multinomial fit is published as a record for each class. A subscription, or {@link
 * #ofClasses}, joins them into one whole fit, which has {@link #probabilities(Map)} and {@link
 * #predictClass(Map)}. Coefficients belong to its classes: see {@link #forClass}.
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
  private final Predictors predictors;

  /** Null for a whole multinomial fit. */
  private final @Nullable LinearModel linearModel;

  /** Null but for one class of a multinomial fit. */
  private final @Nullable ClassTag tag;

  /** All the classes of a multinomial fit; empty for a lone class, and for other families. */
  private final List<FittedModel> classFits;

  private final List<LinearModel> classModels;
  private final LinearModel levelModel;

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
    tag = ClassTag.of(record);
    classFits = List.of();
    classModels = List.of();
    levelModel = linearModel;
  }

  /** One class with the others beside it; or for null, their whole fit. */
  private FittedModel(@Nullable FittedModel own, List<FittedModel> classFits) {
    FittedModel from = own == null ? classFits.get(0) : own;
    model = from.model;
    group = from.group;
    target = own == null ? from.targets().get(0) : own.target;
    version = from.version;
    family = from.family;
    rows = from.rows;
    fittedAt = from.fittedAt;
    forwardError = from.forwardError;
    lambda = from.lambda;
    warnings = from.warnings;
    pinned = from.pinned;
    predictors = from.predictors;
    linearModel = own == null ? null : own.linearModel;
    tag = own == null ? null : own.tag;
    this.classFits = classFits;
    classModels = classFits.stream().map(FittedModel::linearModel).toList();
    levelModel = LinearModel.bestInformed(classModels);
  }

  /**
   * The fit in a record of the coefficients topic. Later changes to the record do not reach it. One
   * class of a multinomial fit predicts only once {@link #ofClasses} has joined it to the others.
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
   * As {@link #of}, for the selected point of a path, such as one that {@code fit} has saved.
   *
   * @throws IllegalArgumentException if it has no formula, or this version cannot read that or its
   *     family
   */
  public static FittedModel ofPath(PathRecord path) {
    if (path.getFormula() == null) {
      throw new IllegalArgumentException(
          "a fit of cross-products has no formula to read events by");
    }
    return of(SelectedPoints.record(path));
  }

  /**
   * The whole multinomial fit that has these classes, in any order.
   *
   * @throws IllegalArgumentException unless they are all the classes of one fit, once each
   */
  public static FittedModel ofClasses(Collection<FittedModel> classes) {
    if (classes.isEmpty()) {
      throw new IllegalArgumentException("there is no class to make a fit of");
    }
    FittedModel first = classes.iterator().next();
    Map<Integer, FittedModel> byIndex = new TreeMap<>();
    for (FittedModel each : classes) {
      if (each.tag == null || first.tag == null) {
        throw new IllegalArgumentException(each + " is not a class of a multinomial fit");
      }
      if (!each.tag.stamp().equals(first.tag.stamp())) {
        throw new IllegalArgumentException(each + " and " + first + " are of different fits");
      }
      if (byIndex.put(each.tag.index(), each) != null) {
        throw new IllegalArgumentException(each + " is given twice");
      }
    }
    for (int k = 0; k < first.classes().size(); k++) {
      if (!byIndex.containsKey(k)) {
        throw new IllegalArgumentException(
            "the class " + quote(first.classes().get(k)) + " is missing beside " + first);
      }
    }
    return new FittedModel(null, List.copyOf(byIndex.values()));
  }

  /**
   * The expected target: a probability for a binomial model or {@linkplain #forClass a class}, and
   * for Cox the hazard relative to that of an event whose features are all 0.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException for a whole multinomial fit, or a class without the others
   */
  public double predict(Map<String, ?> event) {
    return score(event, false);
  }

  /**
   * The expected target: a probability for a binomial model or {@linkplain #forClass a class}, and
   * for Cox the hazard relative to that of an event whose features are all 0.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException for a whole multinomial fit, or a class without the others
   */
  public double predict(IndexedRecord event) {
    return score(event, false);
  }

  /**
   * The linear predictor, with the offset: the log of the odds, of the mean or of the relative
   * hazard.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException for a whole multinomial fit, whose classes have one each
   */
  public double link(Map<String, ?> event) {
    return score(event, true);
  }

  /**
   * The linear predictor, with the offset: the log of the odds, of the mean or of the relative
   * hazard.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException for a whole multinomial fit, whose classes have one each
   */
  public double link(IndexedRecord event) {
    return score(event, true);
  }

  /**
   * Each class's probability, in the order of {@link #classes}.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException unless this is a multinomial fit with all its classes
   */
  public Map<String, Double> probabilities(Map<String, ?> event) {
    return probabilitiesOf(event);
  }

  /**
   * Each class's probability, in the order of {@link #classes}.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException unless this is a multinomial fit with all its classes
   */
  public Map<String, Double> probabilities(IndexedRecord event) {
    return probabilitiesOf(event);
  }

  /**
   * The likeliest class; the first of equals.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException unless this is a multinomial fit with all its classes
   */
  public String predictClass(Map<String, ?> event) {
    return classes().get(Softmax.likeliest(links(event)));
  }

  /**
   * The likeliest class; the first of equals.
   *
   * @throws PredictionException if a value is missing or bad
   * @throws IllegalStateException unless this is a multinomial fit with all its classes
   */
  public String predictClass(IndexedRecord event) {
    return classes().get(Softmax.likeliest(links(event)));
  }

  /** The classes that a multinomial fit has at this version; empty for other families. */
  public List<String> classes() {
    return family == Family.MULTINOMIAL ? levelModel.featureSpec().classes() : List.of();
  }

  /**
   * One class of this multinomial fit, with its coefficients and its link. It predicts that class's
   * probability.
   *
   * @throws IllegalArgumentException if it is not one of {@link #classes}
   * @throws IllegalStateException unless this is a multinomial fit with all its classes
   */
  public FittedModel forClass(String level) {
    requireClasses();
    int index = classes().indexOf(level);
    if (index < 0) {
      throw new IllegalArgumentException(
          this + " has no class " + quote(level) + Spelling.suggest(level, classes()));
    }
    return new FittedModel(classFits.get(index), classFits);
  }

  /**
   * The event's levels that no row of the fit had, named as features: {@code shop=east}, or {@code
   * shop=north:day=Sun} for a new combination. Each counts as 0 in a prediction. Always empty
   * unless the fit {@linkplain #knowsLevels knows its levels}.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public List<String> unseenLevels(Map<String, ?> event) {
    return predictors.unseenLevels(Objects.requireNonNull(event, "event"), levelModel);
  }

  /**
   * The event's levels that no row of the fit had, named as features: {@code shop=east}, or {@code
   * shop=north:day=Sun} for a new combination. Each counts as 0 in a prediction. Always empty
   * unless the fit {@linkplain #knowsLevels knows its levels}.
   *
   * @throws PredictionException if a value is missing or bad
   */
  public List<String> unseenLevels(IndexedRecord event) {
    return predictors.unseenLevels(Objects.requireNonNull(event, "event"), levelModel);
  }

  /**
   * Whether it can tell {@linkplain #unseenLevels(Map) unseen levels}. It cannot if release 0.1.0
   * published it, or if thousands of its levels have no coefficient.
   */
  public boolean knowsLevels() {
    return levelModel.knowsLevels();
  }

  /** The model's name. */
  public String model() {
    return model;
  }

  /** The value of each {@code group_by} field; empty for a model without groups. */
  public Map<String, String> group() {
    return group;
  }

  /**
   * The target, as the formula names it. Predictions are of this, also if it is {@code log(y)}.
   * That of one class is such as {@code species=Adelie}.
   */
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
    return levelModel.featureSpec().formula();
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

  /**
   * The intercept; 0 in a model without one.
   *
   * @throws IllegalStateException for a whole multinomial fit, whose classes have one each
   */
  public double intercept() {
    return linearModel().intercept();
  }

  /**
   * A copy of the coefficients that are not 0, sorted by feature.
   *
   * @throws IllegalStateException for a whole multinomial fit, whose classes have their own
   */
  public Map<String, Double> coefficients() {
    return linearModel().coefficients();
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
    if (tag != null && !link) {
      return Softmax.probabilities(links(event))[tag.index()];
    }
    return predictors.predict(
        Objects.requireNonNull(event, "event"), linearModel(), link ? Family.GAUSSIAN : family);
  }

  @Nullable ClassTag tag() {
    return tag;
  }

  /** All the targets of the formula. */
  List<String> targets() {
    return levelModel.featureSpec().targets();
  }

  boolean isOlderThan(FittedModel other) {
    return fittedAt != null && other.fittedAt != null && fittedAt.isBefore(other.fittedAt);
  }

  private Map<String, Double> probabilitiesOf(Object event) {
    Map<String, Double> byClass = new LinkedHashMap<>();
    for (double probability : Softmax.probabilities(links(event))) {
      byClass.put(classes().get(byClass.size()), probability);
    }
    return byClass;
  }

  private double[] links(Object event) {
    requireClasses();
    return predictors.links(Objects.requireNonNull(event, "event"), classModels);
  }

  private void requireClasses() {
    if (classFits.isEmpty()) {
      throw new IllegalStateException(
          this
              + (tag == null
                  ? " is a " + family + " fit, which has no classes; use predict"
                  : " is one class of a multinomial fit; join them all with FittedModel.ofClasses"));
    }
  }

  private LinearModel linearModel() {
    if (linearModel == null) {
      throw new IllegalStateException(
          this + " is a multinomial fit; use probabilities, predictClass or forClass");
    }
    return linearModel;
  }
}
