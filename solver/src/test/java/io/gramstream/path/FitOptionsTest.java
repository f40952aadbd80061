package io.gramstream.path;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FitOptionsTest {
  @Test
  void mapHoldsTheKeysThatWereSetInOneForm() {
    FitOptions options =
        FitOptions.fromMap(Map.of("select", "cp", "lambda", 2L, "alpha", 1, "max_iterations", 1e3));

    assertThat(options.toMap())
        .containsExactly(
            entry("alpha", 1.0),
            entry("lambda", List.of(2.0)),
            entry("max_iterations", 1000),
            entry("select", "cp"));
    assertThat(FitOptions.fromMap(options.toMap()))
        .isEqualTo(options)
        .hasSameHashCodeAs(options)
        .isEqualTo(
            FitOptions.builder()
                .alpha(1)
                .lambda(2)
                .maxIterations(1000)
                .select(Criterion.CP)
                .build());
  }

  @Test
  void boundsApplyToAllFeaturesOrToThoseNamed() {
    FitOptions options =
        FitOptions.fromMap(Map.of("lower", 0, "upper", Map.of(2024, 3), "exclude", "a"));

    assertThat(options.lower("any")).isZero();
    assertThat(options.upper("2024")).isEqualTo(3);
    assertThat(options.upper("other")).isInfinite();
    assertThat(FitOptions.fromMap(options.toMap()))
        .isEqualTo(options)
        .isEqualTo(FitOptions.builder().lower(0).upper(Map.of("2024", 3)).exclude("a").build());
  }

  @Test
  void overridesReplaceAndClearKeysInACopy() {
    FitOptions base = FitOptions.builder().alpha(0.5).nlambda(7).build();

    assertThat(base.with(Map.of("alpha", 0.2)).toMap())
        .containsExactly(entry("alpha", 0.2), entry("nlambda", 7));
    assertThat(base.with(Collections.singletonMap("nlambda", null)).nlambda()).isEqualTo(100);
    assertThat(base.alpha()).isEqualTo(0.5);
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        arguments(Map.of("alhpa", 1), "alhpa", "the nearest is 'alpha'"),
        arguments(Map.of("method", "lar"), "method", "the nearest is 'lars'"),
        arguments(Map.of("select", "a\nic"), "select", "or a lambda, not 'a?ic'"),
        arguments(Map.of("select", -1), "select", "not -1"),
        arguments(Map.of("alpha", 1.5), "alpha", "from 0 to 1, not 1.5"),
        arguments(Map.of("alpha", Double.NaN), "alpha", "not NaN"),
        arguments(Map.of("alpha", List.of(1)), "alpha", "not a list"),
        arguments(Map.of("lambda", List.of()), "lambda", "from 1 to 10000 values, not 0"),
        arguments(Map.of("lambda", List.of(1, "x")), "lambda", "not 'x'"),
        arguments(Map.of("lambda", Collections.singletonList(null)), "lambda", "not nothing"),
        arguments(Map.of("lambda", Double.POSITIVE_INFINITY), "lambda", "not Infinity"),
        arguments(Map.of("nlambda", 10_001), "nlambda", "from 1 to 10000"),
        arguments(Map.of("nlambda", 2.5), "nlambda", "whole number"),
        arguments(Map.of("lambda_min_ratio", 1), "lambda_min_ratio", "below 1"),
        arguments(Map.of("standardize", "yes"), "standardize", "true or false"),
        arguments(Map.of("lambda", 1, "nlambda", 5), "nlambda", "together with 'lambda'"),
        arguments(Map.of("penalty_factor", 2), "penalty_factor", "a map of feature to number"),
        arguments(Map.of("penalty_factor", Map.of("a", -1)), "penalty_factor", "-1, for 'a'"),
        arguments(Map.of("start", Map.of("a", "b")), "start", "not 'b', for 'a'"),
        arguments(Map.of("lower", Double.POSITIVE_INFINITY), "lower", "not Infinity"),
        arguments(Map.of("lower", 2, "upper", 1), "lower", "above 'upper', 1.0"),
        arguments(Map.of("lower", 0, "upper", Map.of("a", -1)), "lower", "-1.0, for 'a'"),
        arguments(Map.of("include", List.of()), "include", "at least one"),
        arguments(Map.of("exclude", List.of(List.of("a"))), "exclude", "not a list"),
        arguments(Map.of("method", "lars", "lower", 0), "lower", "method 'lars'"),
        arguments(Map.of("method", "ols", "alpha", 1), "alpha", "method 'ols'"),
        arguments(Map.of("method", "admm", "updates", "naive"), "updates", "method 'admm'"),
        arguments(Map.of("support_stability", 5), "support_stability", "method 'cd'"),
        arguments(Map.of("method", "admm", "multi_target", "joint"), "multi_target", "only with"),
        arguments(Map.of("multi_target", "joint", "upper", -1), "upper", "'joint'"),
        arguments(Map.of("standardize_response", true), "standardize_response", "'joint'"),
        arguments(Map.of("penalty", "mcp", "method", "lars"), "penalty", "only with method 'cd'"),
        arguments(Map.of("penalty", "scad", "method", "ols"), "penalty", "method 'ols'"),
        arguments(Map.of("penalty", "scad", "concavity", 2), "concavity", "above 2"),
        arguments(Map.of("penalty", "mcp", "concavity", 1), "concavity", "above 1"),
        arguments(Map.of("concavity", 3), "concavity", "needs penalty 'mcp' or 'scad'"),
        arguments(Map.of("penalty", "mcp", "alpha", 0), "alpha", "leaves nothing"),
        arguments(Map.of("penalty", "mcp", "start", Map.of("a", 1)), "start", "'mcp'"),
        arguments(Map.of("penalty", "group_lasso", "lower", Map.of("a", 1)), "lower", "0 or less"),
        arguments(Map.of("multi_target", "joint", "common_lambda", false), "common_lambda", "true"),
        arguments(Map.of("max_steps", 3), "max_steps", "does not apply to method 'cd'"),
        arguments(Map.of("method", "lars", "lambda", 1), "lambda", "method 'lars'"),
        arguments(Map.of("method", "lars", "alpha", 0.5), "alpha", "must be 1"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void refusalNamesTheKeyAndTheCause(Map<String, ?> keys, String key, String cause) {
    assertThatThrownBy(() -> FitOptions.fromMap(keys))
        .isInstanceOfSatisfying(FitOptionException.class, e -> assertThat(e.key()).isEqualTo(key))
        .hasMessageContainingAll("'" + key + "'", cause);
  }
}
