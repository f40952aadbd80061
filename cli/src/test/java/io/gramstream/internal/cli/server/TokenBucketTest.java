package io.gramstream.internal.cli.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TokenBucketTest {
  private long now = Long.MAX_VALUE - 5;
  private final TokenBucket bucket = new TokenBucket(3, Duration.ofNanos(10), () -> now);

  private long turnsAfter(long nanos) {
    now += nanos;
    return Stream.generate(bucket::tryAcquire).limit(100).filter(acquired -> acquired).count();
  }

  @Test
  void givesABurstThenOneEachPeriodAndSavesNoMoreThanABurst() {
    assertThat(Stream.of(0, 9, 1, 25, 5, 1000).map(this::turnsAfter))
        .containsExactly(3L, 0L, 1L, 2L, 1L, 3L);
  }
}
