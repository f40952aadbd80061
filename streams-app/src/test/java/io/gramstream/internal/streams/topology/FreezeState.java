package io.gramstream.internal.streams.topology;

import static io.gramstream.internal.streams.topology.StateSample.ARCHIVED;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.AccumulationKeys;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.internal.schemas.LedgerEntry;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.RowsDigest;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.preaggregate.HistoryRelay;
import io.gramstream.internal.streams.topology.StateSample.Entry;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/**
 * Writes the samples of state that the release named by the property {@code freeze} lacks. It runs
 * only when asked for by name: see CONTRIBUTING.md#compatibility.
 */
class FreezeState {
  private static final Map<String, String> KINDS =
      Map.ofEntries(
          Map.entry("plain", "formula: y ~ x + u, fit: {method: ols}"),
          Map.entry(
              "weighted", "formula: y ~ x + log(u) - 1, weight: w, offset: o, fit: {method: lars}"),
          Map.entry("grouped", "formula: log(u) ~ x, group_by: [g, b], fit: {nlambda: 3}"),
          Map.entry(
              "window",
              "formula: y ~ x + factor(f), time: t, window: {size: 10h, step: 2h}, fit: {nlambda: 3}"),
          Map.entry("decay", "formula: y ~ x + u, time: t, half_life: 45m, fit: {nlambda: 3}"),
          Map.entry("dealt-folds", "formula: y ~ x + u, folds: 3, fit: {nlambda: 3, relax: true}"),
          Map.entry("named-folds", "formula: y ~ x + u, folds: 3, fold: k, fit: {nlambda: 3}"),
          Map.entry(
              "factors",
              "formula: 'y ~ x * factor(f, ref=\"a\") + hash(g, 4):u + bs(u, knots=[1, 3, 5], degree=1):o + pow(x, 2) + vector(v, 2) + sparse(s) + factor(weekday(t))', fit: {nlambda: 3, alpha: 0.5, tolerance: 1e-12}"),
          Map.entry("targets", "formula: y + n ~ x + u, fit: {nlambda: 3}"),
          Map.entry(
              "scored", "formula: y ~ x, trigger: {every: 1h, drift: 1000}, fit: {nlambda: 3}"),
          Map.entry(
              "binomial",
              "formula: 'b ~ x + factor(k, ref=\"1\")', family: binomial, positive: 'yes', negative: 'no', folds: 2, fit: {method: newton}"),
          Map.entry(
              "poisson",
              "formula: n ~ x, family: poisson, offset: o, weight: w, time: t, half_life: 1d, fit: {method: newton}"),
          // No event has the vector, so these megabytes pack into little. A real column ends each.
          Map.entry(
              "chunked",
              "formula: 'y ~ x + vector(none, 400) + u', missing: zero, fit: {nlambda: 2}"));

  /** Where each step of {@link #stopped} ends among the events. */
  private static final int HISTORY = 40;

  private static final int FIRST_FIT = 600;
  private static final int SECOND_FIT = 700;
  private static final int JOURNAL = 710;
  private static final int IN_FLIGHT = 890;
  private static final int BUSY = 1160;
  private static final int BACKLOG = 1165;
  private static final int ALL = 1220;

  private final Path release = StateSample.RELEASES.resolve(System.getProperty("freeze"));

  @Test
  void write() throws IOException {
    zip(release.resolve(StateSample.EVENTS), events().getBytes(UTF_8));
    List<String> events = StateSample.events(release);
    for (Map.Entry<String, String> kind : KINDS.entrySet()) {
      StateSample sample =
          stopped("models: [{name: m, topic: in, " + kind.getValue() + "}]", events);
      Rig rig = sample.open();
      sample.carryOn(rig, events);
      sample.output().addAll(StateSample.output(rig));
      zip(
          release.resolve("state/" + kind.getKey() + ".json.gz"),
          StateSample.JSON.writeValueAsBytes(sample));
    }
  }

  /** Leaves rows in every place where they can be, and a request half-way. */
  private static StateSample stopped(String models, List<String> events) {
    Rig rig = new Rig(models, 2);
    List<Entry> state = new ArrayList<>(backfill(models, events.subList(0, HISTORY)));
    for (int offset = 0; offset < state.size(); offset++) {
      rig.history(offset, state.get(offset).key(), state.get(offset).value());
    }
    send(rig, events.subList(HISTORY, FIRST_FIT));
    rig.run(1000);
    send(rig, events.subList(FIRST_FIT, SECOND_FIT));
    rig.run(1000);
    String request = "{\"model\":\"m\",\"id\":\"open\",\"copies\":2}";
    send(rig, events.subList(SECOND_FIT, JOURNAL));
    rig.request(0, request);
    send(rig, events.subList(JOURNAL, IN_FLIGHT));
    rig.request(1, request);
    while (rig.deltas.size() > 2) {
      rig.deliver(0);
    }
    send(rig, events.subList(IN_FLIGHT, BACKLOG));

    for (int partition = 0; partition < 2; partition++) {
      state.addAll(
          entries("backlog-changelog", partition, rig.partitions.get(partition).contents()));
    }
    state.addAll(entries("statistics-changelog", 0, rig.merge.contents()));
    rig.deltas.forEach(
        delta -> state.add(new Entry("deltas-repartition", 0, delta.key(), delta.value())));
    AccumulationKeys keys = ModelFile.parse(models, "sample").models().get(0).accumulation();
    Registration registration =
        new Registration(
            keys.fingerprint(), keys.canonicalKeys(), "topic-id", true, List.of(0L, 0L));
    state.add(new Entry("models", 0, "m", StoredValueCodec.REGISTRATION.write(registration)));
    return new StateSample(models, BACKLOG, rig.position(), state, new ArrayList<>());
  }

  private static List<Entry> backfill(String models, List<String> events) {
    List<Entry> history = new ArrayList<>();
    BatchAggregator batch = Fits.aggregated(models, events);
    long fingerprint = batch.model().accumulation().fingerprint();
    for (GroupAggregate aggregate : batch.aggregates()) {
      for (byte[] value : DeltaCodec.of("m", fingerprint, aggregate, DeltaCodec.BACKFILL, 0)) {
        history.add(new Entry("history", 0, DeltaCodec.key("m", aggregate.group()), value));
      }
    }
    LedgerEntry entry =
        new LedgerEntry(
            "m",
            "archive.jsonl",
            new RowsDigest((long) HISTORY, "ab".repeat(32)),
            new RowsDigest(30L, "cd".repeat(32)));
    history.add(
        new Entry(
            "history", 0, HistoryRelay.LEDGER_KEY, StoredValueCodec.LEDGER_ENTRY.write(entry)));
    return history;
  }

  private static List<Entry> entries(String topic, int partition, Map<String, byte[]> store) {
    return store.entrySet().stream()
        .map(e -> new Entry(topic, partition, e.getKey(), e.getValue()))
        .toList();
  }

  private static void send(Rig rig, List<String> events) {
    events.forEach(event -> rig.send(StateSample.partition(event), event));
  }

  private static String events() {
    Random random = new Random(1);
    StringBuilder events = new StringBuilder();
    for (int i = 0; i < ALL; i++) {
      double x = random.nextInt(-8, 9) / 4.0;
      int u = random.nextInt(1, 6);
      // One level leaves the window, and one comes after the stop.
      int level = i < 200 ? random.nextInt(3) : random.nextInt(1, i < BACKLOG ? 3 : 4);
      Map<String, Object> event = new LinkedHashMap<>();
      event.put("p", partition(i));
      event.put("t", 1_600_000_000_000L + i * 60_000L);
      event.put("y", 2 * x - u + level + Math.floorDiv(i, 256) + random.nextInt(-4, 5) / 2.0);
      event.put("b", random.nextInt(-16, 16) < 4 * x ? "yes" : "no");
      event.put("n", random.nextInt(x > 0 ? 6 : 3));
      event.put("x", x);
      event.put("u", u);
      event.put("f", List.of("K\u00f6ln", "a", "2.0", "late").get(level));
      event.put("g", random.nextBoolean() ? "north/1" : "s\u00fcd");
      event.put("k", 1 + i % 3);
      event.put("w", 1 + i % 2);
      event.put("o", random.nextInt(3) / 4.0);
      event.put("v", List.of(random.nextInt(3), i % 5));
      event.put("s", Map.of("k" + random.nextInt(2), i % 4));
      if (i == ALL - 1) {
        event.put("x", "oops");
      }
      events.append(StateSample.JSON.valueToTree(event).toString()).append('\n');
    }
    return events.toString();
  }

  private static int partition(int event) {
    if (event < HISTORY) {
      return ARCHIVED;
    }
    if (event < SECOND_FIT || event >= BUSY) {
      return event % 2;
    }
    return event >= JOURNAL && event < IN_FLIGHT ? 1 : 0;
  }

  private static void zip(Path file, byte[] content) throws IOException {
    if (Files.notExists(file)) {
      Files.createDirectories(file.getParent());
      try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
        out.write(content);
      }
    }
  }
}
