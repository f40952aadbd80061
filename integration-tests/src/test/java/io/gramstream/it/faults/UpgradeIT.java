package io.gramstream.it.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import io.gramstream.it.harness.Child;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** A rolling upgrade under load, from each release to this checkout, loses no row or version. */
@Tag("slow")
class UpgradeIT {
  private static final List<String> STAGE_INPUTS =
      List.of(Load.TOPIC, Site.APPLICATION + "-deltas-repartition");

  @ParameterizedTest
  @FieldSource("io.gramstream.it.faults.Release#ALL")
  void replacesEachInstanceOnItsOwnFolder(Release release)
      throws IOException, InterruptedException {
    if (!release.isInHistory()) {
      String reason = "skipped: this clone has no history to build " + release + " from";
      System.out.println(reason);
      abort(reason);
    }
    Path launcher = release.build();
    try (Site site = new Site("upgrade-from-" + release.version());
        Load load = new Load(site.kafka, 1)) {
      site.sandbox.write("models.yaml", Site.MODELS); // Release 0.1.0 has no tables.
      Instance first = site.start(launcher, "first").awaitReady();
      Instance second = site.start(launcher, "second").awaitReady();
      workTogether(site, load, Duration.ofSeconds(5));

      replace(first);
      Child early = apply(site);
      workTogether(site, load, Duration.ofSeconds(10));
      assertThat(early.awaitExit(1).err())
          .singleElement()
          .asString()
          .contains("has an instance of an earlier release");
      replace(second);
      workTogether(site, load, Duration.ofSeconds(5));
      Audit.Totals checked = new Audit(site, load.finish()).checkFits();
      System.out.printf("exact after an upgrade from %s: %s%n", release.version(), checked);
      rebuildsInPlace(site, launcher);
    }
  }

  /** A model that the release made goes on under its name, and the release cannot undo that. */
  private static void rebuildsInPlace(Site site, Path release) {
    assertThat(apply(site).awaitExit(0).out()).anyMatch(line -> line.matches("plain +rebuild .*"));
    List<PathRecord> fits =
        site.kafka.read(Site.APPLICATION + ".paths").stream()
            .map(record -> Records.readPath(record.value()))
            .filter(fit -> fit.getModel().equals("plain"))
            .toList();
    assertThat(fits)
        .map(PathRecord::getVersion)
        .isEqualTo(LongStream.rangeClosed(1, fits.size()).boxed().toList());
    PathRecord lastOld =
        fits.stream()
            .filter(fit -> fit.getFeatures().size() == 2)
            .reduce((a, b) -> b)
            .orElseThrow();
    assertThat(fits.subList((int) lastOld.getVersion(), fits.size()))
        .isNotEmpty()
        .allMatch(
            fit ->
                fit.getFeatures().equals(List.of("price")) && fit.getRows() == lastOld.getRows());
    assertThat(site.start(release, "third").process.awaitExit(1).err())
        .last()
        .asString()
        .contains("upgrade it");
  }

  private static Child apply(Site site) {
    String changed =
        Site.MODELS.replace("formula: units ~ price + log(traffic)\n", "formula: units ~ price\n");
    return site.sandbox.start(
        "apply",
        site.sandbox.write("changed.yaml", changed),
        "--bootstrap-server",
        site.kafka.address());
  }

  private static void replace(Instance instance) {
    instance.stop();
    instance.successor().awaitReady();
  }

  /** Each instance has tasks of both stages, so each merges deltas that the other wrote. */
  private static void workTogether(Site site, Load load, Duration time) {
    site.awaitThat(
        "two instances with tasks of both stages",
        () -> site.members().stream().filter(UpgradeIT::runsBothStages).count() == 2);
    site.awaitProgress();
    load.transact();
    Site.sleep(time);
    site.awaitProgress();
  }

  private static boolean runsBothStages(MemberDescription member) {
    return member.assignment().topicPartitions().stream()
        .map(TopicPartition::topic)
        .toList()
        .containsAll(STAGE_INPUTS);
  }
}
