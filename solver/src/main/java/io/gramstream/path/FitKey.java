package io.gramstream.path;

import static io.gramstream.path.Method.ADMM;
import static io.gramstream.path.Method.CD;
import static io.gramstream.path.Method.LARS;

import io.gramstream.internal.solver.text.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The table of {@code fit} keys. Reading, checking, writing and listing options all follow from a
 * key's line here: the values that it takes, then the methods that it applies to if not to all.
 */
@SuppressWarnings("ImmutableEnumChecker") // Parsers are stateless, and the sets unmodifiable.
enum FitKey {
  METHOD(FitValueParser.oneOf(Method.values())),
  LARS_TYPE(FitValueParser.oneOf(LarsType.values()), LARS),
  UPDATES(FitValueParser.oneOf(Updates.values()), CD),
  ALPHA(FitValueParser.number("from 0 to 1", x -> x >= 0 && x <= 1), CD, ADMM, LARS),
  LAMBDA(FitValueParser.listOf(FitValueParser.nonNegative(), FitOptions.MAX_LAMBDAS), CD, ADMM),
  NLAMBDA(FitValueParser.count(FitOptions.MAX_LAMBDAS), CD, ADMM),
  LAMBDA_MIN(FitValueParser.positive(), CD, ADMM),
  LAMBDA_MIN_RATIO(FitValueParser.number("above 0 and below 1", x -> x > 0 && x < 1), CD, ADMM),
  STANDARDIZE(FitValueParser.flag()),
  SCALE_RESPONSE(FitValueParser.flag(), CD, ADMM, LARS),
  PENALTY_FACTOR(FitValueParser.byFeature(FitValueParser.nonNegative()), CD, ADMM, LARS),
  LOWER(FitValueParser.bounds(Double.NEGATIVE_INFINITY), CD, ADMM),
  UPPER(FitValueParser.bounds(Double.POSITIVE_INFINITY), CD, ADMM),
  EXCLUDE(FitValueParser.names(0)),
  INCLUDE(FitValueParser.names(1)),
  MAX_NONZERO(FitValueParser.count(1_000_000_000), CD, ADMM, LARS),
  MAX_ENTERED(FitValueParser.count(1_000_000_000), CD, ADMM, LARS),
  TOLERANCE(FitValueParser.number("above 0 and below 1", x -> x > 0 && x < 1)),
  MAX_ITERATIONS(FitValueParser.count(1_000_000_000), CD, ADMM, Method.NEWTON, Method.BFGS),
  MAX_STEPS(FitValueParser.count(1_000_000), LARS),
  SUPPORT_STABILITY(FitValueParser.count(1_000_000_000), ADMM),
  START(FitValueParser.byFeature(FitValueParser.coefficient()), CD, ADMM),
  MULTI_TARGET(FitValueParser.oneOf(MultiTarget.values())),
  COMMON_LAMBDA(FitValueParser.flag(), CD, ADMM),
  RELAX(FitValueParser.flag(), CD, ADMM, LARS),
  SELECT(FitValueParser.nameOrLambda(Criterion.values())),
  LAMBDA_MAX(FitValueParser.positive(), CD, ADMM),
  WEIGHT_TYPE(FitValueParser.oneOf(WeightType.values())),
  TIES(FitValueParser.oneOf(Ties.values())),
  PENALTY(FitValueParser.oneOf(PenaltyType.values()), CD, ADMM, LARS),
  CONCAVITY(FitValueParser.number("above 1 and at most 1e100", x -> x > 1 && x <= 1e100), CD),
  STANDARDIZE_RESPONSE(FitValueParser.flag(), CD);

  /** Pairs that say the same thing in two ways, so that one would have to be ignored. */
  static final List<List<FitKey>> MUTUALLY_EXCLUSIVE =
      List.of(
          List.of(LAMBDA, NLAMBDA),
          List.of(LAMBDA, LAMBDA_MAX),
          List.of(LAMBDA, LAMBDA_MIN),
          List.of(LAMBDA, LAMBDA_MIN_RATIO),
          List.of(LAMBDA_MIN, LAMBDA_MIN_RATIO));

  static final List<String> NAMES = Arrays.stream(values()).map(FitKey::toString).toList();

  private final FitValueParser parser;
  private final Set<Method> methods;

  FitKey(FitValueParser parser, Method... methods) {
    this.parser = parser;
    this.methods = Set.of(methods.length == 0 ? Method.values() : methods);
  }

  static FitKey named(String name) {
    int index = NAMES.indexOf(name);
    if (index < 0) {
      throw new FitOptionException(
          name, "unknown fit key " + Spelling.quote(name) + Spelling.suggest(name, NAMES));
    }
    return values()[index];
  }

  /** The checked, typed form of a value. */
  Object read(Object value) {
    return parser.read(this, value);
  }

  boolean appliesTo(Method method) {
    return methods.contains(method);
  }

  /** A refusal whose sentence starts with this key. */
  FitOptionException refuse(String reason) {
    return new FitOptionException(toString(), "'" + this + "' " + reason);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
