package io.gramstream.internal.streams.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TransactionTimeoutTest {
  private static final Duration SET = Duration.ofSeconds(10);
  private static final long LARGE = 50 << 20;

  private long nanos;
  private final TransactionTimeout timeout = new TransactionTimeout(() -> nanos);

  @Test
  void doublesUpToFiveMinutesAndFallsBackAfterADay() {
    List<Long> seconds = new ArrayList<>();
    for (int i = 0; i < 7; i++) {
      Duration current = timeout.atLeast(SET);
      seconds.add(current.toSeconds());
      timeout.aborted(current, current.plusSeconds(1), LARGE);
    }
    assertThat(seconds).containsExactly(10L, 20L, 40L, 80L, 160L, 300L, 300L);
    nanos += Duration.ofDays(1).toNanos();
    assertThat(timeout.atLeast(SET)).isEqualTo(SET);
  }

  @Test
  void staysAfterASmallOrAShortTransaction() {
    timeout.aborted(SET, Duration.ofMinutes(1), 100_000);
    timeout.aborted(SET, Duration.ofSeconds(9), LARGE);
    assertThat(timeout.atLeast(SET)).isEqualTo(SET);
  }
}
