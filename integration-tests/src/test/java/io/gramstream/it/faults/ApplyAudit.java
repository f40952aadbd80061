package io.gramstream.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.it.harness.Paths;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Holds the topics of {@link ApplyIT} against the events that were written.
 *
 * @param stepOfGeneration which of its files each generation is from
 */
record ApplyAudit(Site site, List<Load.Written> events, Map<Long, Integer> stepOfGeneration) {
  /**
   * Checks every fit, and that the application is left with this file's models and nothing else.
   */
  void check(String file, int step, int eventsOfOther) {
    Map<String, PathRecord> batch = batchFits(file, step);
    site.awaitThat(
        "fits of the last events",
        () -> {
          Map<String, PathRecord> live = newest("paths", Records::readPath);
          return batch.entrySet().stream()
              .allMatch(
                  fit ->
                      live.containsKey(fit.getKey())
                          && covered(live.get(fit.getKey())).size()
                              == covered(fit.getValue(), any -> true).size());
        });
    Map<String, PathRecord> live = newest("paths", Records::readPath);
    assertThat(live.keySet()).isEqualTo(batch.keySet());
    assertThat(newest("coefficients", Records::readCoefficients).keySet())
        .isEqualTo(batch.keySet());
    batch.forEach((key, fit) -> Paths.assertSame(live.get(key), fit));

    assertUnbroken("paths", value -> Records.readPath(value).getVersion());
    assertUnbroken("coefficients", value -> Records.readCoefficients(value).getVersion());
    List<PathRecord> all =
        read("paths").stream()
            .filter(r -> r.value() != null)
            .map(r -> Records.readPath(r.value()))
            .toList();
    all.stream()
        .filter(fit -> !fit.getModel().equals("other"))
        .forEach(this::assertHoldsItsCoverage);
    assertThat(all)
        .filteredOn(fit -> fit.getModel().equals("other"))
        .isNotEmpty()
        .allMatch(fit -> fit.getRows() == eventsOfOther);
    for (String key : List.of("plain/units", "grouped/s0/units")) {
      assertThat(all.stream().filter(fit -> key(fit).equals(key)).map(ApplyAudit::generation))
          .as("the generations of %s", key)
          .isSorted()
          .startsWith(0L);
    }
    assertOnlyTheStateOf(live.values());
    System.out.printf(
        "exact after %d changes: %,d events, %,d fits%n",
        stepOfGeneration.size() - 1, events.size(), all.size());
  }

  /** Versions rise by one. Only after a tombstone do they start again. */
  private void assertUnbroken(String topic, ToLongFunction<byte[]> version) {
    Map<String, Long> last = new HashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : read(topic)) {
      String key = new String(record.key(), UTF_8);
      if (record.value() == null) {
        assertThat(key).as("a tombstone").matches("(table-\\d+|other)/.*");
        last.remove(key);
      } else {
        assertThat(version.applyAsLong(record.value()))
            .as("%s on %s", key, topic)
            .isEqualTo(last.merge(key, 1L, Long::sum));
      }
    }
  }

  private void assertHoldsItsCoverage(PathRecord fit) {
    long rows = covered(fit).size();
    if (fit.getModel().startsWith("table")) {
      rows = new TableHistory(events).rowsAt(Audit.lastOffsets(fit)).size();
    }
    assertThat(fit.getRows())
        .as("rows of version %d of %s", fit.getVersion(), key(fit))
        .isEqualTo(rows);
  }

  /** The events within a live fit's coverage that give it a row. */
  private List<Load.Written> covered(PathRecord fit) {
    long[] last = Audit.lastOffsets(fit);
    return covered(fit, event -> event.offset() <= last[event.partition()]);
  }

  private List<Load.Written> covered(PathRecord fit, Predicate<Load.Written> isCovered) {
    boolean filters = fit.getModel().matches("plain|grouped");
    int step = fit.getFittedAt() == null ? lastStep() : stepOfGeneration.get(generation(fit));
    return events.stream()
        .filter(isCovered)
        .filter(event -> !event.sale().bad() && (!filters || event.sale().slice() > step))
        .filter(
            event ->
                fit.getGroup()
                    .getOrDefault("shop", event.sale().shop())
                    .equals(event.sale().shop()))
        .toList();
  }

  private int lastStep() {
    return stepOfGeneration.get(Collections.max(stepOfGeneration.keySet()));
  }

  private void assertOnlyTheStateOf(Collection<PathRecord> fits) {
    Set<String> owners = new HashSet<>();
    fits.forEach(
        fit -> owners.add(fit.getModel() + (generation(fit) == 0 ? "" : "%09" + generation(fit))));
    for (String store : List.of("backlog", "statistics")) {
      Map<String, byte[]> stored = new HashMap<>();
      site.kafka
          .read(Site.APPLICATION + "-" + store + "-changelog")
          .forEach(
              r ->
                  stored.compute(
                      r.partition() + " " + new String(r.key(), UTF_8), (key, old) -> r.value()));
      assertThat(
              stored.keySet().stream()
                  .filter(
                      key ->
                          key.contains("/")
                              && !key.matches(
                                  "\\d+ (versions|kept)/(steady|plain|grouped|table-"
                                      + lastStep()
                                      + ")/.*")))
          .isNotEmpty()
          .allSatisfy(
              key ->
                  assertThat(
                          key.replaceFirst("^\\d+ (sequence/\\d+|[a-z-]+)/([^/]*)/(?s:.*)", "$2"))
                      .as(key)
                      .isIn(owners));
    }
  }

  /** A table's fit is that of its final rows, by a model that has no primary key. */
  private Map<String, PathRecord> batchFits(String file, int step) {
    String table =
        "models: [{name: table-%s, formula: units ~ price, fit: {nlambda: 10}}]".formatted(step);
    return Stream.of(
            Audit.startFit(site, "sales", events, file.replaceAll(".*name: table.*\n", "")),
            Audit.startFit(site, "table", new TableHistory(events).finalRows(), table))
        .toList()
        .stream()
        .flatMap(run -> run.awaitExit(0).out().stream())
        .map(line -> Records.readPath(line.getBytes(UTF_8)))
        .collect(Collectors.toMap(ApplyAudit::key, fit -> fit));
  }

  private <T> Map<String, T> newest(String topic, Function<byte[], T> decode) {
    Map<String, T> byKey = new HashMap<>();
    read(topic)
        .forEach(
            r ->
                byKey.compute(
                    new String(r.key(), UTF_8),
                    (key, old) -> r.value() == null ? null : decode.apply(r.value())));
    return byKey;
  }

  private List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    return site.kafka.read(Site.APPLICATION + "." + topic);
  }

  private static String key(PathRecord fit) {
    return Topics.key(fit.getModel(), fit.getGroup().values(), fit.getTarget());
  }

  private static long generation(PathRecord fit) {
    return Long.parseLong(fit.getExtensions().getOrDefault("generation", "0"));
  }
}
