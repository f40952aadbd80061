package io.gramstream.path;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.text.Spelling;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Rejects {@code fit} keys that are valid alone, but conflict with each other or the family. */
final class FitKeyConflicts {
  private FitKeyConflicts() {}

  static void check(FitOptions options, Set<FitKey> keys) {
    for (FitKey key : keys) {
      if (!key.appliesTo(options.method())) {
        throw key.refuse("does not apply to method '" + options.method() + "'");
      }
    }
    for (List<FitKey> pair : FitKey.MUTUALLY_EXCLUSIVE) {
      if (keys.containsAll(pair)) {
        throw pair.get(1).refuse("cannot be set together with '" + pair.get(0) + "'");
      }
    }
    if (options.lambdaMin().orElse(0) > options.lambdaMax().orElse(Double.POSITIVE_INFINITY)) {
      throw FitKey.LAMBDA_MIN.refuse("is above 'lambda_max'");
    }
    if (options.method() == Method.LARS && options.alpha() != 1) {
      throw FitKey.ALPHA.refuse("must be 1 with method 'lars'; method 'cd' fits the elastic net");
    }
    if (options.multiTarget() == MultiTarget.JOINT) {
      checkJoint(options, keys);
    } else if (options.standardizeResponse()) {
      throw FitKey.STANDARDIZE_RESPONSE.refuse(
          "needs multi_target 'joint'; for separate targets, set common_lambda: false");
    }
    checkPenalty(options, keys);
    checkBounds(options);
  }

  static void checkFamily(FitOptions options, Family family) {
    if (family != Family.COX && options.ties() != Ties.EFRON) {
      throw FitKey.TIES.refuse("is '" + options.ties() + "', which needs the cox family");
    }
    if (family == Family.GAUSSIAN) {
      for (FitKey key : List.of(FitKey.LOWER, FitKey.UPPER)) {
        if (options.multiTarget() == MultiTarget.JOINT
            && options.toMap().containsKey(key.toString())) {
          throw key.refuse("does not apply to multi_target 'joint' in a gaussian model");
        }
      }
      return;
    }
    String needs = ", which needs the gaussian family";
    if (options.method() == Method.LARS || options.method() == Method.OLS) {
      String instead = options.method() == Method.LARS ? "cd" : "newton";
      throw FitKey.METHOD.refuse(
          "is '" + options.method() + "'" + needs + "; use '" + instead + "'");
    }
    if (options.criterion().orElse(Criterion.BIC) == Criterion.CP) {
      throw FitKey.SELECT.refuse("is 'cp'" + needs + "; use 'aic'");
    }
    if (options.scaleResponse()) {
      throw FitKey.SCALE_RESPONSE.refuse("is true" + needs);
    }
    if (options.standardizeResponse()) {
      throw FitKey.STANDARDIZE_RESPONSE.refuse("is true" + needs);
    }
    if (options.multiTarget() == MultiTarget.JOINT && family != Family.MULTINOMIAL) {
      throw FitKey.MULTI_TARGET.refuse(
          "is 'joint', which needs the gaussian or multinomial family");
    }
    if (options.updates() != Updates.AUTO) {
      throw FitKey.UPDATES.refuse("is '" + options.updates() + "'" + needs);
    }
  }

  private static void checkJoint(FitOptions options, Set<FitKey> keys) {
    if (options.method() != Method.CD) {
      throw FitKey.MULTI_TARGET.refuse(
          "can be 'joint' only with method 'cd', not '" + options.method() + "'");
    }
    checkGrouped(options, keys, "multi_target 'joint'");
    if (!options.commonLambda()) {
      throw FitKey.COMMON_LAMBDA.refuse("must be true with multi_target 'joint'");
    }
    if (options.scaleResponse()) {
      throw FitKey.SCALE_RESPONSE.refuse("must be false with multi_target 'joint'");
    }
  }

  private static void checkPenalty(FitOptions options, Set<FitKey> keys) {
    PenaltyType penalty = options.penalty();
    if (keys.contains(FitKey.CONCAVITY) && !penalty.isConcave()) {
      throw FitKey.CONCAVITY.refuse("needs penalty 'mcp' or 'scad', not '" + penalty + "'");
    }
    if (penalty == PenaltyType.ELASTIC_NET) {
      return;
    }
    if (options.method() != Method.CD) {
      throw FitKey.PENALTY.refuse(
          "can be '" + penalty + "' only with method 'cd', not '" + options.method() + "'");
    }
    if (penalty == PenaltyType.SCAD && options.concavity() <= 2) {
      throw FitKey.CONCAVITY.refuse(
          "must be above 2 with penalty 'scad', not " + options.concavity());
    }
    if (options.alpha() == 0) {
      throw FitKey.ALPHA.refuse(
          "is 0, which leaves nothing of penalty '" + penalty + "'; raise it, or remove 'penalty'");
    }
    checkGrouped(options, keys, "penalty '" + penalty + "'");
  }

  /** A penalty on norms has a path that starts from 0. */
  private static void checkGrouped(FitOptions options, Set<FitKey> keys, String setting) {
    if (keys.contains(FitKey.START)) {
      throw FitKey.START.refuse("does not apply to " + setting);
    }
    if (bounds(options, FitKey.LOWER).anyMatch(bound -> bound > 0)) {
      throw FitKey.LOWER.refuse("must be 0 or less with " + setting);
    }
    if (bounds(options, FitKey.UPPER).anyMatch(bound -> bound < 0)) {
      throw FitKey.UPPER.refuse("must be 0 or more with " + setting);
    }
  }

  private static Stream<Double> bounds(FitOptions options, FitKey key) {
    Object given = options.toMap().getOrDefault(key.toString(), Map.of());
    return (given instanceof Map<?, ?> byFeature ? byFeature.values().stream() : Stream.of(given))
        .map(Double.class::cast);
  }

  private static void checkBounds(FitOptions options) {
    if (options.toMap().get("lower") instanceof Double lower
        && options.toMap().get("upper") instanceof Double upper) {
      checkOrder(lower, upper, "");
    }
    for (Set<String> features : options.namedFeatures().values()) {
      for (String feature : features) {
        checkOrder(
            options.lower(feature), options.upper(feature), ", for " + Spelling.quote(feature));
      }
    }
  }

  private static void checkOrder(double lower, double upper, String place) {
    if (lower > upper) {
      throw FitKey.LOWER.refuse("is " + lower + ", which is above 'upper', " + upper + place);
    }
  }
}
