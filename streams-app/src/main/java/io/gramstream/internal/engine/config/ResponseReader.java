package io.gramstream.internal.engine.config;

import io.gramstream.family.Family;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Response;
import io.gramstream.internal.solver.data.GlmData;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Reads {@code family} and the keys that go with it, and checks that the formula suits them. */
final class ResponseReader {
  private ResponseReader() {}

  static Response read(YamlSection keys, Formula formula) {
    Family family = keys.choice("family", List.of(Family.values()));
    checkFormula(keys, family, formula);
    if (keys.has("power") && family != Family.TWEEDIE) {
      throw keys.error("power", "'power' needs 'family: tweedie'");
    }
    keys.requireWith("negative", "positive");
    Optional<String> positive = keys.label("positive");
    if (positive.isEmpty()) {
      return keys.has("power")
          ? new Response(family, null, null, power(keys))
          : new Response(family, null, null);
    }
    if (family == Family.COX && !formula.hasPlainTargets()) {
      throw keys.error("positive", "'positive' needs a plain field as the event in Surv()");
    }
    if ((family != Family.BINOMIAL && family != Family.COX) || !formula.hasPlainTargets()) {
      throw keys.error(
          "positive", "'positive' needs 'family: binomial', and a plain field as target");
    }
    Response labels =
        Response.ofLabels(family, positive.get(), keys.label("negative").orElse(null));
    if (Objects.equals(labels.positive(), labels.negative())) {
      throw keys.error("negative", "'negative' must differ from 'positive'");
    }
    return labels;
  }

  private static void checkFormula(YamlSection keys, Family family, Formula formula) {
    if (family != Family.GAUSSIAN && formula.targetNames().size() > 1) {
      throw keys.error(
          "formula", "a " + family + " model has one target; give each a model of its own");
    }
    if (family != Family.BINOMIAL && formula.counts().isPresent()) {
      throw keys.error(
          "formula",
          "cbind(successes, failures) needs 'family: binomial'; several targets are written a + b");
    }
    if (family != Family.COX && formula.survivalTime().isPresent()) {
      throw keys.error("formula", "Surv() needs 'family: cox'");
    }
    if (family != Family.COX && !formula.strata().isEmpty()) {
      throw keys.error(
          "formula", "strata() needs 'family: cox'; in other families, write factor(x)");
    }
    if (family == Family.COX && formula.survivalTime().isEmpty()) {
      throw keys.error(
          "formula", "a cox model's target is Surv(time, event) or Surv(start, stop, event)");
    }
    if (family != Family.MULTINOMIAL && !formula.classes().isEmpty()) {
      throw keys.error("formula", "classes() needs 'family: multinomial'");
    }
    if (formula.classes().size() > GlmData.MAX_CLASSES) {
      throw keys.error(
          "formula",
          "classes() can list " + GlmData.MAX_CLASSES + " classes at most; merge the rare ones");
    }
    if (family == Family.MULTINOMIAL && (keys.has("offset") || !formula.offsets().isEmpty())) {
      throw keys.error(
          keys.has("offset") ? "offset" : "formula",
          "a multinomial model cannot have an offset: one that all classes share changes nothing");
    }
  }

  private static double power(YamlSection keys) {
    if (keys.toMap().get("power") instanceof Number power
        && power.doubleValue() > 1
        && power.doubleValue() < 2) {
      return power.doubleValue();
    }
    throw keys.invalidValue(
        "power", "above 1 (which is 'family: poisson') and below 2 (which is 'family: gamma')");
  }
}
