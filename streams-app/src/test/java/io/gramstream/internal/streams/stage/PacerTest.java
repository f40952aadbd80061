package io.gramstream.internal.streams.stage;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class PacerTest {
  private long now;

  @Test
  void jobsTakeTurnsAndLeaveHalfTheThreadToRecords() {
    Pacer pacer = new Pacer(() -> TimeUnit.MILLISECONDS.toNanos(now));
    List<Pacer.Job> jobs = List.of(pacer.newJob(), pacer.newJob(), pacer.newJob());
    long[] spent = new long[jobs.size()];
    // As Streams does: one record of a millisecond, then whatever is due.
    while (++now < 60_000) {
      for (int job = 0; job < jobs.size(); job++) {
        long before = now;
        jobs.get(job).runIfDue(now, () -> now += 20);
        spent[job] += now - before;
      }
    }
    assertThat(Arrays.stream(spent).boxed())
        .allSatisfy(millis -> assertThat(millis).isBetween(9_900L, 10_100L));
  }
}
