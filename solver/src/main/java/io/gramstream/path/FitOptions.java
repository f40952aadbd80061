package io.gramstream.path;

import io.gramstream.family.Family;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How to fit: the {@code fit} keys of a model. Immutable, and checked when made: a bad key, value
 * or combination throws {@link FitOptionException}.
 */
public final class FitOptions {
  static final int MAX_LAMBDAS = 10_000;

  private static final FitOptions DEFAULTS = builder().build();

  private final Map<FitKey, Object> values;

  private FitOptions(Map<FitKey, Object> values) {
    this.values = new EnumMap<>(values);
    FitKeyConflicts.check(this, values.keySet());
  }

  /**
   * The lasso by coordinate descent on 100 lambdas, selected by cross-validation or extended BIC.
   */
  public static FitOptions defaults() {
    return DEFAULTS;
  }

  /** A builder with no key set. */
  public static Builder builder() {
    return new Builder();
  }

  /** Options from the keys of a model file, with values as a YAML or JSON parser gives them. */
  public static FitOptions fromMap(Map<String, ?> keys) {
    return DEFAULTS.with(keys);
  }

  /** The name of every key. */
  public static List<String> keys() {
    return FitKey.NAMES;
  }

  /** These options with some keys replaced. A null value returns its key to the default. */
  public FitOptions with(Map<String, ?> overrides) {
    Builder builder = new Builder();
    builder.values.putAll(values);
    overrides.forEach((name, value) -> builder.set(FitKey.named(name), value));
    return builder.build();
  }

  /**
   * Refuses options that a family's models cannot be fitted with.
   *
   * @throws FitOptionException that names the key
   */
  public void requireSuitable(Family family) {
    FitKeyConflicts.checkFamily(this, family);
  }

  /** The keys that were set, in the order of {@link #keys}, as {@link #fromMap} reads them. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>();
    values.forEach(
        (key, value) ->
            map.put(key.toString(), value instanceof Enum<?> ? value.toString() : value));
    return Collections.unmodifiableMap(map);
  }

  /** The solver; {@code cd} unless set. */
  public Method method() {
    return get(FitKey.METHOD, Method.class).orElse(Method.CD);
  }

  /** The variant of LARS; {@code lasso} unless set. */
  public LarsType larsType() {
    return get(FitKey.LARS_TYPE, LarsType.class).orElse(LarsType.LASSO);
  }

  /** What sets coefficients to 0; {@code elastic_net} unless set. */
  public PenaltyType penalty() {
    return get(FitKey.PENALTY, PenaltyType.class).orElse(PenaltyType.ELASTIC_NET);
  }

  /** γ of MCP and SCAD, on the scale of the penalised coefficients; 3 and 3.7 unless set. */
  public double concavity() {
    return get(FitKey.CONCAVITY, Double.class).orElse(penalty() == PenaltyType.SCAD ? 3.7 : 3);
  }

  /** The L1 share of the penalty; 1 unless set. */
  public double alpha() {
    return get(FitKey.ALPHA, Double.class).orElse(1.0);
  }

  /** The lambdas to fit, in the order given; empty when the grid follows from the data. */
  public List<Double> lambda() {
    return list(FitKey.LAMBDA, Double.class);
  }

  /** The length of the grid; 100 unless set. */
  public int nlambda() {
    return get(FitKey.NLAMBDA, Integer.class).orElse(100);
  }

  /** The start of the grid, if set. */
  public OptionalDouble lambdaMax() {
    return number(FitKey.LAMBDA_MAX);
  }

  /** The end of the grid, if set. */
  public OptionalDouble lambdaMin() {
    return number(FitKey.LAMBDA_MIN);
  }

  /** The end of the grid as a share of its start, if set. */
  public OptionalDouble lambdaMinRatio() {
    return number(FitKey.LAMBDA_MIN_RATIO);
  }

  /**
   * Whether coefficients are penalised per standard deviation of their feature; true unless set.
   */
  public boolean standardize() {
    return get(FitKey.STANDARDIZE, Boolean.class).orElse(true);
  }

  /** Whether the ridge term is divided by the target's standard deviation; false unless set. */
  public boolean scaleResponse() {
    return get(FitKey.SCALE_RESPONSE, Boolean.class).orElse(false);
  }

  /** Whether joint targets are each divided by their standard deviation; false unless set. */
  public boolean standardizeResponse() {
    return get(FitKey.STANDARDIZE_RESPONSE, Boolean.class).orElse(false);
  }

  /**
   * The largest {@link PathPoint#kkt} that counts as converged. Unless set it is 1e-9, which a fit
   * takes relative to its problem's scale: see {@link RegressionPath#tolerance}.
   */
  public double tolerance() {
    return get(FitKey.TOLERANCE, Double.class).orElse(1e-9);
  }

  /** The most iterations spent on one lambda; 100,000 unless set. */
  public int maxIterations() {
    return get(FitKey.MAX_ITERATIONS, Integer.class).orElse(100_000);
  }

  /** The most steps that LARS takes, if set. */
  public OptionalInt maxSteps() {
    return count(FitKey.MAX_STEPS);
  }

  /** What coordinate descent works on; {@code auto} unless set. */
  public Updates updates() {
    return get(FitKey.UPDATES, Updates.class).orElse(Updates.AUTO);
  }

  /** The penalty factors as given, before rescaling. A feature that is not named has 1. */
  public Map<String, Double> penaltyFactor() {
    return byFeature(FitKey.PENALTY_FACTOR);
  }

  /** The least that a feature's coefficient may be, in the data's units; −∞ unless set. */
  public double lower(String feature) {
    return bound(FitKey.LOWER, feature, Double.NEGATIVE_INFINITY);
  }

  /** The most that a feature's coefficient may be, in the data's units; ∞ unless set. */
  public double upper(String feature) {
    return bound(FitKey.UPPER, feature, Double.POSITIVE_INFINITY);
  }

  /** The features and terms to leave out. */
  public List<String> exclude() {
    return list(FitKey.EXCLUDE, String.class);
  }

  /** The only features and terms to keep; empty to keep all. */
  public List<String> include() {
    return list(FitKey.INCLUDE, String.class);
  }

  /** The most features that may be non-zero at a point, if set. */
  public OptionalInt maxNonzero() {
    return count(FitKey.MAX_NONZERO);
  }

  /** The most features that may ever be non-zero along the path, if set. */
  public OptionalInt maxEntered() {
    return count(FitKey.MAX_ENTERED);
  }

  /** The iterations with one support after which ADMM stops, if set. */
  public OptionalInt supportStability() {
    return count(FitKey.SUPPORT_STABILITY);
  }

  /** The coefficients to start from, in the data's units. A feature that is not named has 0. */
  public Map<String, Double> start() {
    return byFeature(FitKey.START);
  }

  /** For each key that is set to a map, the features that the map names. */
  public Map<String, Set<String>> namedFeatures() {
    Map<String, Set<String>> named = new LinkedHashMap<>();
    for (FitKey key : values.keySet()) {
      if (!byFeature(key).isEmpty()) {
        named.put(key.toString(), byFeature(key).keySet());
      }
    }
    return Collections.unmodifiableMap(named);
  }

  /** How several targets are fitted; {@code separate} unless set. */
  public MultiTarget multiTarget() {
    return get(FitKey.MULTI_TARGET, MultiTarget.class).orElse(MultiTarget.SEPARATE);
  }

  /** Whether all targets share one grid; true unless set. */
  public boolean commonLambda() {
    return get(FitKey.COMMON_LAMBDA, Boolean.class).orElse(true);
  }

  /** Whether each point also gets the unpenalised fit on its support; false unless set. */
  public boolean relax() {
    return get(FitKey.RELAX, Boolean.class).orElse(false);
  }

  /**
   * The rule that selects a point, if {@code select} names one. With no {@code select} at all, the
   * rule is {@code cv_1se} for a dataset with folds, and else {@code ebic}.
   */
  public Optional<Criterion> criterion() {
    return get(FitKey.SELECT, Criterion.class);
  }

  /** What the weights stand for, if set; otherwise they are relative. */
  public Optional<WeightType> weightType() {
    return get(FitKey.WEIGHT_TYPE, WeightType.class);
  }

  /** {@code ties}: how a Cox model treats events at the same time; Efron's way by default. */
  public Ties ties() {
    return get(FitKey.TIES, Ties.class).orElse(Ties.EFRON);
  }

  /** The lambda whose nearest point is selected, if {@code select} is a number. */
  public OptionalDouble selectedLambda() {
    return number(FitKey.SELECT);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FitOptions options && values.equals(options.values);
  }

  @Override
  public int hashCode() {
    return toMap().hashCode();
  }

  @Override
  public String toString() {
    return toMap().toString();
  }

  private <T> Optional<T> get(FitKey key, Class<T> type) {
    return Optional.ofNullable(values.get(key)).filter(type::isInstance).map(type::cast);
  }

  private OptionalDouble number(FitKey key) {
    return values.get(key) instanceof Double x ? OptionalDouble.of(x) : OptionalDouble.empty();
  }

  private OptionalInt count(FitKey key) {
    return values.get(key) instanceof Integer n ? OptionalInt.of(n) : OptionalInt.empty();
  }

  private <T> List<T> list(FitKey key, Class<T> type) {
    return values.get(key) instanceof List<?> list
        ? list.stream().map(type::cast).toList()
        : List.of();
  }

  @SuppressWarnings("unchecked") // FitValueParser.byFeature made it.
  private Map<String, Double> byFeature(FitKey key) {
    return values.get(key) instanceof Map<?, ?> map ? (Map<String, Double>) map : Map.of();
  }

  private double bound(FitKey key, String feature, double none) {
    return values.get(key) instanceof Double all ? all : byFeature(key).getOrDefault(feature, none);
  }

  /**
   * Each method sets the key of its name, and checks its value. {@link #build} checks the whole.
   */
  public static final class Builder {
    private final Map<FitKey, Object> values = new EnumMap<>(FitKey.class);

    private Builder() {}

    public Builder method(Method method) {
      return set(FitKey.METHOD, method);
    }

    public Builder larsType(LarsType type) {
      return set(FitKey.LARS_TYPE, type);
    }

    public Builder penalty(PenaltyType penalty) {
      return set(FitKey.PENALTY, penalty);
    }

    public Builder concavity(double gamma) {
      return set(FitKey.CONCAVITY, gamma);
    }

    public Builder alpha(double alpha) {
      return set(FitKey.ALPHA, alpha);
    }

    public Builder lambda(double... lambda) {
      return set(FitKey.LAMBDA, Arrays.stream(lambda).boxed().toList());
    }

    public Builder nlambda(int count) {
      return set(FitKey.NLAMBDA, count);
    }

    public Builder lambdaMax(double lambda) {
      return set(FitKey.LAMBDA_MAX, lambda);
    }

    public Builder lambdaMin(double lambda) {
      return set(FitKey.LAMBDA_MIN, lambda);
    }

    public Builder lambdaMinRatio(double ratio) {
      return set(FitKey.LAMBDA_MIN_RATIO, ratio);
    }

    public Builder standardize(boolean standardize) {
      return set(FitKey.STANDARDIZE, standardize);
    }

    public Builder scaleResponse(boolean scale) {
      return set(FitKey.SCALE_RESPONSE, scale);
    }

    public Builder standardizeResponse(boolean standardize) {
      return set(FitKey.STANDARDIZE_RESPONSE, standardize);
    }

    public Builder tolerance(double tolerance) {
      return set(FitKey.TOLERANCE, tolerance);
    }

    public Builder maxIterations(int count) {
      return set(FitKey.MAX_ITERATIONS, count);
    }

    public Builder maxSteps(int count) {
      return set(FitKey.MAX_STEPS, count);
    }

    public Builder select(Criterion criterion) {
      return set(FitKey.SELECT, criterion);
    }

    public Builder select(double lambda) {
      return set(FitKey.SELECT, lambda);
    }

    public Builder weightType(WeightType type) {
      return set(FitKey.WEIGHT_TYPE, type);
    }

    /** Sets {@link FitOptions#ties}. */
    public Builder ties(Ties ties) {
      return set(FitKey.TIES, ties);
    }

    public Builder updates(Updates updates) {
      return set(FitKey.UPDATES, updates);
    }

    public Builder penaltyFactor(Map<String, ? extends Number> factors) {
      return set(FitKey.PENALTY_FACTOR, factors);
    }

    /** Sets {@code lower} for every feature. */
    public Builder lower(double bound) {
      return set(FitKey.LOWER, bound);
    }

    /** Sets {@code lower} for some features. */
    public Builder lower(Map<String, ? extends Number> bounds) {
      return set(FitKey.LOWER, bounds);
    }

    /** Sets {@code upper} for every feature. */
    public Builder upper(double bound) {
      return set(FitKey.UPPER, bound);
    }

    /** Sets {@code upper} for some features. */
    public Builder upper(Map<String, ? extends Number> bounds) {
      return set(FitKey.UPPER, bounds);
    }

    public Builder exclude(String... names) {
      return set(FitKey.EXCLUDE, Arrays.asList(names));
    }

    public Builder include(String... names) {
      return set(FitKey.INCLUDE, Arrays.asList(names));
    }

    public Builder maxNonzero(int count) {
      return set(FitKey.MAX_NONZERO, count);
    }

    public Builder maxEntered(int count) {
      return set(FitKey.MAX_ENTERED, count);
    }

    public Builder supportStability(int iterations) {
      return set(FitKey.SUPPORT_STABILITY, iterations);
    }

    public Builder start(Map<String, ? extends Number> coefficients) {
      return set(FitKey.START, coefficients);
    }

    public Builder multiTarget(MultiTarget mode) {
      return set(FitKey.MULTI_TARGET, mode);
    }

    public Builder commonLambda(boolean common) {
      return set(FitKey.COMMON_LAMBDA, common);
    }

    public Builder relax(boolean relax) {
      return set(FitKey.RELAX, relax);
    }

    /** The options as set so far. */
    public FitOptions build() {
      return new FitOptions(values);
    }

    private Builder set(FitKey key, @Nullable Object value) {
      if (value == null) {
        values.remove(key);
      } else {
        values.put(key, key.read(value));
      }
      return this;
    }
  }
}
