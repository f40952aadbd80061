package io.gramstream.internal.solver.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a clock of its own, with code that allocates until it is "compiled". */
class JitWarmUpTest {
  private long now;
  private int pauses;
  private volatile byte[] boxed = {};

  @ParameterizedTest
  @CsvSource({"1, true", "120, true", "3600, false"})
  void waitsMinutesForABusyCompilerAtLittleCost(int compiledAfterSeconds, boolean isUsed) {
    Runnable task =
        () -> {
          if (now < TimeUnit.SECONDS.toNanos(compiledAfterSeconds)) {
            boxed = new byte[4096];
          }
        };
    JitWarmUp<Runnable> warmUp = new JitWarmUp<>(0, bits -> task, code -> code);
    warmUp.run(
        () -> now,
        nanos -> {
          now += nanos;
          pauses++;
        });

    assertThat(boxed).isNotEmpty();
    assertThat(warmUp.codeFor(0)).isSameAs(isUsed ? task : null);
    assertThat(pauses).isLessThan(10_000);
  }
}
