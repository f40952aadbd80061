package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.Test;

/**
 * Seeded schedules in which models are added, rebuilt and pruned, among the faults of the
 * simulation.
 */
class ChangeSimulationTest {
  private static final int SCHEDULES = Integer.getInteger("simulation.schedules", 30);
  private static final long FIRST_SEED = Long.getLong("simulation.seed", 0);
  private static final int STEPS = 600;
  private static final List<String> NAMES = List.of("a", "b", "c");
  private static final List<String> KEYS =
      List.of(
          "formula: y ~ x",
          "formula: y ~ x, where: x > 0, trigger: {rows: 1}",
          "formula: z ~ x",
          "formula: y ~ x, group_by: g",
          "formula: y ~ x, group_by: g, trigger: {every: 2s}",
          "formula: y ~ x, group_by: g, where: g != 1",
          "formula: y ~ x, primary_key: id");

  private record Sample(int partition, int offset, int id, int g, double x, double y, double z) {
    boolean isCoveredBy(PathRecord fit) {
      return fit.getCoverage().stream()
          .anyMatch(c -> c.getPartition() == partition && offset <= c.getLast());
    }
  }

  /** One schedule. */
  private static final class Run {
    final Random random;
    final Changes changes;
    final Simulation simulation;
    final List<Sample> events = new ArrayList<>();

    /** By generation, the number of events that there were when it was added. */
    final Map<Long, Integer> eventsBefore = new HashMap<>(Map.of(0L, 0));

    final Set<String> everPruned = new HashSet<>();
    int outputRead;

    Run(long seed) {
      random = new Random(seed);
      String first = anyFile();
      changes = new Changes(first, Simulation.PARTITIONS, Simulation.PARTITIONS);
      simulation = new Simulation(ModelFile.parse(first, "test"));
      announce();
    }

    void play() {
      int odds = 30 << random.nextInt(4);
      write(30);
      for (int step = 0; step < STEPS; step++) {
        simulation.step(random, odds, count -> write(Math.min(count, 60)));
        if (random.nextInt(150) == 0) {
          changes.apply(anyFile());
          eventsBefore.put(changes.catalog().number(), events.size());
          changes.catalog().dropped().stream()
              .filter(StoredGeneration::getPruned)
              .forEach(each -> everPruned.add(each.getName()));
          announce();
        }
        if (random.nextInt(20) == 0) {
          simulation.threads.get(random.nextInt(2)).cluster.refreshCatalog();
        }
        if (random.nextInt(6) == 0) {
          poll();
        }
      }
      for (int round = 0; !changes.isSettled(); round++) {
        assertThat(round).as("rounds until the change is done").isLessThan(50);
        poll();
        simulation.settle();
      }
      simulation.settle();
    }

    private void poll() {
      while (outputRead < simulation.output.size()) {
        changes.onReply(simulation.output.get(outputRead++).headers());
      }
      announce();
      if (!changes.isSettled()) {
        simulation.tasks.forEach(task -> task.poll(changes.catalog().number()));
      }
    }

    private void announce() {
      simulation.threads.forEach(thread -> thread.cluster.unread = changes.catalog());
    }

    private String anyFile() {
      List<String> names = new ArrayList<>(NAMES);
      Collections.shuffle(names, random);
      return names.subList(0, 2 + random.nextInt(2)).stream()
          .map(
              name ->
                  "{name: %s, topic: in, %s, fit: {lambda: [0.1]}}"
                      .formatted(name, KEYS.get(random.nextInt(KEYS.size()))))
          .collect(Collectors.joining(", ", "models: [", "]"));
    }

    private void write(int count) {
      for (int i = 0; i < count; i++) {
        int partition = random.nextInt(Simulation.PARTITIONS);
        List<Record<byte[], byte[]>> log = simulation.events.get(partition);
        double x = random.nextGaussian();
        int id = 2 * random.nextInt(40) + partition;
        Sample event =
            new Sample(
                partition,
                log.size(),
                id,
                random.nextInt(3),
                x,
                x + random.nextGaussian(),
                random.nextGaussian());
        String json =
            "{\"id\":%s,\"g\":%s,\"x\":%s,\"y\":%s,\"z\":%s}"
                .formatted(id, event.g(), x, event.y(), event.z());
        log.add(
            new Record<>(
                Integer.toString(id).getBytes(UTF_8), json.getBytes(UTF_8), simulation.now));
        events.add(event);
      }
    }
  }

  @Test
  void everyScheduleEndsWithExactFitsAndUnbrokenVersions() {
    long handovers = 0;
    for (long seed = FIRST_SEED; seed < FIRST_SEED + SCHEDULES; seed++) {
      try {
        Run run = new Run(seed);
        run.play();
        assertThat(run.simulation.problems.summaries()).isEmpty();
        handovers += auditEveryFit(run);
        auditWhatIsLeft(run);
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("with -Dsimulation.seed=" + seed + ": " + e, e);
      }
    }
    assertThat(handovers).as("keys that passed to a new generation").isGreaterThan(SCHEDULES / 2);
  }

  /** Returns the number of times that a key went on under a new generation. */
  private static int auditEveryFit(Run run) {
    Map<String, PathRecord> lastOfGroup = new HashMap<>();
    int handovers = 0;
    for (Record<?, RoutedValue> record : run.simulation.output) {
      if (record.value().route() != RoutedValue.Route.PATH || record.value().value() == null) {
        continue;
      }
      PathRecord fit = Records.readPath(record.value().value());
      long generation = FitExtensions.generation(fit.getExtensions());
      ModelConfig model = run.changes.models.get(ModelIds.of(fit.getModel(), generation));
      List<Sample> rows =
          rows(
              model,
              fit.getGroup(),
              run.events.stream().filter(event -> event.isCoveredBy(fit)).toList());
      assertThat(fit.getRows()).as("rows of %s", record.key()).isEqualTo(rows.size());
      Point point = fit.getPath().get(0);
      double slope = point.getCoefficients().getOrDefault("x", 0.0);
      assertThat(
              rows.stream()
                  .mapToDouble(
                      row ->
                          (fit.getTarget().equals("y") ? row.y() : row.z())
                              - point.getIntercept()
                              - slope * row.x())
                  .sum())
          .as("sum of residuals")
          .isBetween(-1e-9, 1e-9);
      assertThat(
              rows(model, fit.getGroup(), run.events.subList(0, run.eventsBefore.get(generation))))
          .as("the events from before the generation, which each of its fits has")
          .allMatch(event -> event.isCoveredBy(fit));

      PathRecord last = lastOfGroup.put(fit.getModel() + fit.getGroup(), fit);
      long before = last == null ? -1 : FitExtensions.generation(last.getExtensions());
      assertThat(generation).as("generation").isGreaterThanOrEqualTo(before);
      boolean mayRestart = generation > before && run.everPruned.contains(fit.getModel());
      if (!mayRestart || fit.getVersion() != 1) {
        assertThat(fit.getVersion())
            .as("version of %s", record.key())
            .isEqualTo(last == null ? 1 : last.getVersion() + 1);
        handovers += last != null && generation > before ? 1 : 0;
      }
    }
    return handovers;
  }

  private static void auditWhatIsLeft(Run run) {
    Map<String, Long> expected = new TreeMap<>();
    Set<String> ids = new HashSet<>();
    for (Generation each : run.changes.catalog().running()) {
      ModelConfig model = each.model();
      ids.add(model.id());
      boolean grouped = !model.accumulation().groupTimeFold().groupBy().isEmpty();
      for (int g = 0; g < (grouped ? 3 : 1); g++) {
        Map<String, String> group = grouped ? Map.of("g", "" + g) : Map.of();
        long rows = rows(model, group, run.events).size();
        if (rows > 0) {
          expected.put(
              Topics.key(
                  model.name(),
                  group.values(),
                  model.accumulation().rowSpec().formula().targetNames().get(0)),
              rows);
        }
      }
    }
    assertThat(compacted(run, RoutedValue.Route.PATH, value -> Records.readPath(value).getRows()))
        .isEqualTo(expected);
    assertThat(
            compacted(
                run,
                RoutedValue.Route.COEFFICIENTS,
                value -> Records.readCoefficients(value).getRows()))
        .isEqualTo(expected);
    assertThat(
            compacted(
                    run,
                    RoutedValue.Route.COUNTS,
                    value -> StoredValueCodec.COUNTS_REPORT.read(value).getModel())
                .values())
        .isSubsetOf(ids);

    Set<String> names = ids.stream().map(ModelIds::name).collect(Collectors.toSet());
    for (String key :
        run.simulation.tasks.stream().flatMap(task -> task.committedKeys().stream()).toList()) {
      if (key.contains("/")) {
        String owner = DeltaCodec.modelOf(key.replaceFirst("^(sequence/\\d+|[a-z-]+)/", ""));
        assertThat(owner)
            .as("the owner of %s", key)
            .isIn(key.matches("(versions|kept)/.*") ? names : ids);
      }
    }
  }

  private static <T> Map<String, T> compacted(
      Run run, RoutedValue.Route route, Function<byte[], T> read) {
    Map<String, T> byKey = new TreeMap<>();
    for (Record<?, RoutedValue> record : run.simulation.output) {
      if (record.value().route() == route) {
        String key =
            record.key() instanceof byte[] bytes ? new String(bytes, UTF_8) : (String) record.key();
        byKey.compute(
            key,
            (unused, old) ->
                record.value().value() == null ? null : read.apply(record.value().value()));
      }
    }
    return byKey;
  }

  /** The rows that these events give a group, worked out apart from the product. */
  private static List<Sample> rows(
      ModelConfig model, Map<String, String> group, List<Sample> events) {
    Map<String, String> keys = model.accumulation().canonicalKeys();
    if (keys.containsKey("primary_key")) {
      return List.copyOf(
          events.stream()
              .collect(Collectors.toMap(Sample::id, event -> event, (older, newer) -> newer))
              .values());
    }
    String where = keys.getOrDefault("where", "");
    return events.stream()
        .filter(event -> !where.startsWith("x") || event.x() > 0)
        .filter(event -> !where.startsWith("g") || event.g() != 1)
        .filter(event -> group.getOrDefault("g", "" + event.g()).equals("" + event.g()))
        .toList();
  }
}
