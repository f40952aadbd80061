package io.gramstream.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Commits time out, and Streams closes the thread's tasks dirty. A short {@code max.block.ms} makes
 * this happen in a freeze too brief for the group or the transaction to expire. Each freeze begins
 * in a commit: at any other moment the thread just waits in a flush, which has no timeout.
 */
@Tag("slow")
class CommitTimeoutIT {
  private static final int FREEZES = 8;
  private static final Duration FREEZE = Duration.ofMillis(2500);

  @AutoClose private final Site site = new Site("commit-timeout");

  @Test
  void countEveryEventOnce() throws InterruptedException {
    site.sandbox.write("kafka.properties", "max.block.ms=1500");
    try (Load load = new Load(site.kafka, 1)) {
      Instance instance = site.start("instance").awaitReady();
      // Alone, it would rejoin so fast that Streams replaced a revived task before that had run.
      site.start("other").awaitReady();
      site.awaitMembers(2);
      site.awaitProgress();
      for (int i = 0; i < FREEZES; i++) {
        load.transact();
        instance.duringNext(ApiKeys.TXN_OFFSET_COMMIT, site::freezeBroker);
        site.thawBrokerAfter(FREEZE);
        site.awaitProgress();
      }
      Audit.Totals checked = new Audit(site, load.finish()).check();
      long closed = instance.log().lines().filter(line -> line.contains("Closed dirty")).count();
      assertThat(closed).as("tasks closed dirty").isPositive();
      System.out.printf("exact after %d tasks were closed dirty: %s%n", closed, checked);
    }
  }
}
