package io.gramstream.internal.engine.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.aggregate.AggregationSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResponseReaderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          Surv(t, e) ~ x          | family: poisson                        | Surv() needs 'family: cox'
          y ~ x + strata(s)       | family: binomial                       | strata() needs 'family: cox'
          y ~ x                   | family: cox                            | a cox model's target is Surv(time, event)
          Surv(t, e) + y ~ x      | family: cox                            | a cox model has one target
          Surv(t, e > 1) ~ x      | family: cox, positive: dead            | 'positive' needs a plain field as the event
          Surv(t, e) ~ x          | family: cox, guard: {error: 10}        | a cox model cannot have 'guard'
          Surv(t, e) ~ x          | family: cox, trigger: {drift: 2}       | a cox model cannot have 'drift'
          Surv(t, e) ~ x          | family: cox, sample_rows: 99           | 'sample_rows' must be 100 or more for a cox model
          classes(y, [a, b]) ~ x  | family: binomial                       | classes() needs 'family: multinomial'
          y ~ x                   | family: multinomial, offset: o         | a multinomial model cannot have an offset
          y ~ x + offset(o)       | family: multinomial                    | a multinomial model cannot have an offset
          y ~ x                   | family: multinomial, positive: a       | 'positive' needs 'family: binomial'
          y ~ x                   | family: gamma, power: 1.5              | 'power' needs 'family: tweedie'
          y ~ x                   | family: tweedie, power: 1              | 'power' must be above 1
          y ~ x                   | family: tweedie, power: 2              | and below 2 (which is 'family: gamma'), not '2'
          y ~ x                   | family: tweedie, power: high           | 'power' must be above 1
          y ~ x                   | sample_rows: 100                       | 'sample_rows' needs a family other than gaussian
          y ~ x                   | family: poisson, sample_rows: 1000001  | from 0 to 1000000
          """)
  void refusesWhatDoesNotSuitTheFamily(String formula, String keys, String message) {
    assertThatThrownBy(() -> read(formula, keys))
        .hasMessageStartingWith("m.yaml, line 1: ")
        .hasMessageContaining(message);
  }

  @Test
  void thePowerIsFingerprintedForTweedieAlone() {
    AccumulationKeys other = read("y ~ x", "family: tweedie, power: 1.25");
    assertThat(other.liveSpec().power()).isEqualTo(1.25);
    assertThat(read("y ~ x", "family: tweedie").fingerprint())
        .isEqualTo(read("y ~ x", "family: tweedie, power: 1.5").fingerprint())
        .isNotEqualTo(other.fingerprint());
    assertThat(read("y ~ x", "family: gamma").canonicalKeys()).doesNotContainKey("power");
  }

  @Test
  void theSampleIsSmallerWithGroupsAndIsNotFingerprinted() {
    AccumulationKeys usual = read("y ~ x", "family: poisson");
    AccumulationKeys small = read("y ~ x", "family: poisson, sample_rows: 7");
    assertThat(usual.liveSpec().sampleRows()).isEqualTo(10_000);
    assertThat(read("y ~ x", "family: poisson, group_by: g").liveSpec().sampleRows())
        .isEqualTo(200);
    assertThat(small.batchSpec(AggregationSpec.RowRetention.NEVER).sampleRows()).isEqualTo(7);
    assertThat(small.fingerprint()).isEqualTo(usual.fingerprint());
  }

  private static AccumulationKeys read(String formula, String keys) {
    String yaml = "models: [{name: m, formula: '%s', %s}]".formatted(formula, keys);
    return ModelFile.parse(yaml, "m.yaml").model("m").accumulation();
  }
}
