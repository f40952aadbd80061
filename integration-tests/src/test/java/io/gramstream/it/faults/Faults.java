package io.gramstream.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.it.faults.Report.Kind;
import io.gramstream.it.harness.Proxy.Mode;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.protocol.ApiKeys;

/** What can befall the service. Each fault begins and ends with one instance that consumes. */
final class Faults {
  /** A part of an instance's start. */
  enum Phase {
    STARTING,
    REBALANCING,
    RESTORING
  }

  /** A way in which a live instance loses touch with the broker. */
  enum Outage {
    FROZEN("instance frozen"),
    DROPPED("connections dropped"),
    BLACK_HOLE("black hole");

    private final String label;

    Outage(String label) {
      this.label = label;
    }

    void begin(Instance instance) {
      switch (this) {
        case FROZEN -> instance.process.signal("STOP");
        case DROPPED -> instance.proxy.set(Mode.DROP);
        case BLACK_HOLE -> instance.proxy.set(Mode.BLACK_HOLE);
      }
    }

    void end(Instance instance) {
      if (this == FROZEN) {
        instance.process.signal("CONT");
      } else {
        instance.proxy.set(Mode.FORWARD);
      }
    }
  }

  private static final String NEW_PROCESS = "the new process's start";
  private static final String BROKER_BACK = "the broker's return";
  private static final List<ApiKeys> COMMIT_STEPS =
      List.of(ApiKeys.TXN_OFFSET_COMMIT, ApiKeys.END_TXN);

  private final String run;
  private final Site site;
  private final Random random;
  private final Report report;
  private Instance instance;
  private int folders;

  /** Starts the first instance. What is printed bears the name of the run. */
  Faults(String run, Site site, Random random, Report report) {
    this.run = run;
    this.site = site;
    this.random = random;
    this.report = report;
    instance = startAnother().awaitReady();
    site.awaitProgress();
  }

  /** Kills the instance at work, then a successor in each of these phases, and starts one more. */
  void crash(Phase... phases) {
    Kind last = killWithin(2000, new Kind("`kill -9` while consuming", NEW_PROCESS));
    for (Phase phase : phases) {
      instance = instance.successor();
      int millis =
          switch (phase) {
            case STARTING -> 3000;
            case REBALANCING -> {
              instance.awaitLog("(Re-)joining group");
              yield 500;
            }
            case RESTORING -> {
              instance.awaitLog("] Initialized");
              yield 200;
            }
          };
      String name = "`kill -9` while " + phase.name().toLowerCase(Locale.ROOT);
      last = killWithin(millis, new Kind(name, NEW_PROCESS));
    }
    restart(last);
  }

  void crashAndLoseState() {
    Kind kind = killWithin(2000, new Kind("`kill -9`, folder deleted", NEW_PROCESS));
    assertThat(site.sandbox.path(instance.folder))
        .isDirectoryRecursivelyContaining("glob:**/CURRENT");
    site.sandbox.delete(instance.folder);
    restart(kind);
  }

  /** Kills the instance while it hands partitions to one that has just joined. */
  void crashInHandover() {
    Instance other = startAnother();
    other.awaitLog("(Re-)joining group");
    Kind kind = killWithin(1500, new Kind("`kill -9` while handing over", "the kill"));
    long killed = System.nanoTime();
    instance = other.awaitReady();
    site.awaitMembers(1);
    recover(kind, killed);
  }

  /** A second instance joins, takes over in each outage of the first, and one of the two leaves. */
  void takeOver(Outage... outages) {
    Instance other = startAnother().awaitReady();
    awaitBoth();
    for (Outage outage : outages) {
      Kind kind = new Kind(outage.label + ", another takes over", "its start");
      strike(kind, () -> outage.begin(instance));
      long began = System.nanoTime();
      site.awaitMembers(1);
      recover(kind, began);
      outage.end(instance);
      awaitBoth();
    }

    pause(1000);
    Kind kind = begin(new Kind("one joins, and one of the two leaves", "SIGTERM"));
    long left = System.nanoTime();
    if (random.nextBoolean()) {
      instance.stop();
      instance = other;
    } else {
      other.stop();
    }
    recover(kind, left);
  }

  /** Cuts the only instance off from the broker. */
  void cutOff(Outage outage, int seconds) {
    Kind kind = new Kind("%s for %d s".formatted(outage.label, seconds), "its end");
    strike(kind, () -> outage.begin(instance));
    Map<Integer, Long> ends = site.endOffsets();
    Site.sleep(Duration.ofSeconds(seconds));
    assertThat(site.committedPast(ends)).as("partitions consumed through the cut").isZero();
    outage.end(instance);
    recover(kind, System.nanoTime());
  }

  void freezeBroker(int seconds) {
    Kind kind = new Kind("broker frozen for %d s".formatted(seconds), BROKER_BACK);
    strike(kind, site::freezeBroker);
    site.thawBrokerAfter(Duration.ofSeconds(seconds));
    recover(kind, System.nanoTime());
  }

  void restartBroker() {
    bounceBroker("broker stopped", site::stopAndStartBroker);
  }

  void crashBroker() {
    bounceBroker("broker killed", site::killAndStartBroker);
  }

  private void bounceBroker(String name, Runnable bounce) {
    pause(1000);
    Kind kind = begin(new Kind(name, BROKER_BACK));
    bounce.run();
    recover(kind, System.nanoTime());
  }

  /**
   * Begins an outage at any moment, or in one of the two steps of a commit. Chance alone seldom
   * hits those, and only there does {@code max.block.ms} end the wait.
   */
  private void strike(Kind kind, Runnable outage) {
    pause(1000);
    begin(kind);
    int step = random.nextInt(COMMIT_STEPS.size() + 1);
    if (step == COMMIT_STEPS.size()) {
      outage.run();
    } else {
      instance.duringNext(COMMIT_STEPS.get(step), outage);
      say("  during " + COMMIT_STEPS.get(step));
    }
  }

  private Instance startAnother() {
    return site.start("instance-" + ++folders);
  }

  private void awaitBoth() {
    site.awaitMembers(2);
    site.awaitProgress();
  }

  private Kind killWithin(int millis, Kind kind) {
    pause(millis);
    instance.kill();
    return begin(kind);
  }

  private void restart(Kind kind) {
    long started = System.nanoTime();
    instance = instance.successor().awaitReady();
    recover(kind, started);
  }

  private Kind begin(Kind kind) {
    report.count(kind);
    say(kind.name());
    return kind;
  }

  private void recover(Kind kind, long since) {
    site.awaitProgress();
    double seconds = (System.nanoTime() - since) / 1e9;
    report.recovered(kind, seconds);
    double load = ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage();
    say("  caught up after %.1f s, load average %.1f".formatted(seconds, load));
  }

  private void pause(int maxMillis) {
    Site.sleep(Duration.ofMillis(random.nextInt(maxMillis)));
  }

  /** With the time as the instances' logs have it. */
  private void say(String line) {
    System.out.printf("%s %s: %s%n", Instant.now().truncatedTo(ChronoUnit.SECONDS), run, line);
  }
}
