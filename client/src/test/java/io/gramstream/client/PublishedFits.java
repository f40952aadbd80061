package io.gramstream.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.schemas.CoefficientsRecord;
import java.util.List;
import java.util.Map;

/** Test fixtures: fits as a service would publish them. */
final class PublishedFits {
  private PublishedFits() {}

  static CoefficientsRecord record(
      String formula, double intercept, Map<String, Double> coefficients) {
    return CoefficientsRecord.newBuilder()
        .setModel("m")
        .setGroup(Map.of())
        .setTarget("y")
        .setVersion(1)
        .setFamily("gaussian")
        .setExact(true)
        .setRows(10)
        .setFittedAt(1000L)
        .setFormula(formula)
        .setMissing("skip")
        .setLambda(0)
        .setIntercept(intercept)
        .setCoefficients(coefficients)
        .setWarnings(List.of())
        .build();
  }

  static FittedModel fit(String formula, Map<String, Double> coefficients) {
    return FittedModel.of(record(formula, 0, coefficients));
  }

  static void assertFails(Runnable call, PredictionException.Reason reason, String words) {
    assertThatThrownBy(call::run)
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            PredictionException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }
}
