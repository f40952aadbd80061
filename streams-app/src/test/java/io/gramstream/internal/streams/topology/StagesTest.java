package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.schemas.Coverage;
import io.gramstream.schemas.PathRecord;
import io.gramstream.streams.errors.ServiceException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.Headers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StagesTest {
  private static final String MODEL =
      """
      models:
        - name: m
          topic: in
          formula: y ~ x + factor(f)
          trigger: {every: 1s}
          fit: {nlambda: 5}
      """;

  private final Random random = new Random(1);

  private static String event(Random random) {
    double x = random.nextGaussian();
    int level = random.nextInt(5);
    return "{\"y\":%s,\"x\":%s,\"f\":%d}".formatted(x + level + random.nextGaussian(), x, level);
  }

  private void send(Rig rig, int count) {
    for (int i = 0; i < count; i++) {
      rig.send(0, event(random));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void everyPublishedFitIsTheBatchFitOfItsCoverageWhereverCrashesFall(int seed) {
    Random random = new Random(seed);
    Rig rig = new Rig(MODEL, 3);
    List<List<String>> logs = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (int step = 0; step < 400; step++) {
      int partition = random.nextInt(3);
      switch (random.nextInt(8)) {
        case 0 -> rig.partitions.get(partition).crash();
        case 1 -> rig.merge.crash();
        case 2 -> rig.deliverAll();
        case 3 -> rig.work();
        case 4, 5 -> rig.pass(random.nextInt(400));
        default -> {
          for (int i = random.nextInt(random.nextBoolean() ? 5 : 700); i >= 0; i--) {
            String event = random.nextInt(200) == 0 ? "oops" : event(random);
            logs.get(partition).add(event);
            rig.send(partition, event);
          }
        }
      }
    }
    rig.run(3000);

    List<PathRecord> paths = rig.paths();
    assertThat(paths).hasSizeGreaterThan(2);
    for (int i = 0; i < paths.size(); i++) {
      List<String> covered = new ArrayList<>();
      for (Coverage c : paths.get(i).getCoverage()) {
        covered.addAll(
            logs.get(c.getPartition()).subList((int) c.getFirst(), (int) c.getLast() + 1));
      }
      assertThat(paths.get(i).getVersion()).isEqualTo(i + 1);
      Fits.assertSame(paths.get(i), Fits.batch(MODEL, covered).get(0));
    }
    long sent = logs.stream().mapToLong(List::size).sum();
    assertThat(rig.newest("m/y").getRows()).isEqualTo(sent - rig.rejected.size());
  }

  @Test
  void aTimeTriggerFitsAtOnceAndThenAtItsPaceAndAQuietModelCostsNothing() {
    Rig rig = new Rig(MODEL, 1);
    send(rig, 5);
    rig.run(50);
    assertThat(rig.paths()).extracting(PathRecord::getRows).containsExactly(5L);
    for (int i = 0; i < 30; i++) {
      send(rig, 1);
      rig.run(100);
    }
    rig.run(10_000);
    assertThat(rig.paths()).extracting(PathRecord::getRows).containsExactly(5L, 15L, 25L, 35L);
    assertThat(rig.partitions.get(0).isIdle()).isTrue();
    assertThat(rig.merge.isIdle()).isTrue();
  }

  @Test
  void aRowTriggerCountsOverPartitionsAndRestarts() {
    String yaml = MODEL.replace("every: 1s", "rows: 10");
    Rig rig = new Rig(yaml, 2);
    send(rig, 9);
    rig.run(1000);
    rig.restart(yaml);
    rig.run(1000);
    assertThat(rig.paths()).isEmpty();
    rig.send(1, event(random));
    rig.run(200);
    assertThat(rig.paths()).extracting(PathRecord::getRows).containsExactly(10L);
  }

  @Test
  void triggersThatPileUpBehindASlowFitBecomeOne() {
    Rig rig = new Rig(MODEL, 1);
    for (int i = 0; i < 20; i++) {
      send(rig, 3);
      rig.pass(1000);
      rig.deliverAll();
    }
    rig.run(3000);
    assertThat(rig.paths()).extracting(PathRecord::getRows).containsExactly(3L, 60L);
  }

  @Test
  void changedFitKeysRefitWithNoNewEventAndChangedAccumulationIsRefused() {
    Rig rig = new Rig(MODEL, 1);
    send(rig, 50);
    rig.run(100);
    rig.restart(MODEL);
    rig.run(2000);
    assertThat(rig.paths()).hasSize(1);
    rig.restart(MODEL.replace("nlambda: 5", "nlambda: 7"));
    rig.run(100);
    assertThat(rig.newest("m/y").getPath()).hasSize(7);
    assertThatThrownBy(() -> rig.restart(MODEL.replace("y ~ x", "y ~ z")))
        .isInstanceOf(ServiceException.class)
        .hasMessageContaining("give it a new name");
  }

  @Test
  void whenTheTopicIsReadAgainForANewModelTheOldOneCountsNothingTwice() {
    Rig rig = new Rig(MODEL, 1);
    List<String> events = List.of(event(random), "oops", event(random), event(random), "{");
    events.forEach(event -> rig.send(0, event));
    rig.restart(MODEL + "  - {name: new, topic: in, formula: y ~ x}");
    rig.replay(0);
    send(rig, 1);
    rig.run(2000);
    assertThat(rig.newest("m/y").getRows()).isEqualTo(4);
    assertThat(rig.newest("new/y").getRows()).isEqualTo(4);
    assertThat(rig.rejected)
        .extracting(r -> header(r.headers(), "model"))
        .containsExactly("m", "m", "new", "new");
  }

  @Test
  void aBadEventGoesOutAsItCameAndOneTooLargeIsCut() {
    Rig rig = new Rig(MODEL, 2);
    rig.send(1, null);
    rig.send(1, "{\"y\": 1}");
    rig.send(1, "{\"y\": \"é\"}");
    rig.send(1, "x".repeat(5000));
    assertThat(rig.rejected).hasSize(2);
    assertThat(rig.rejected.get(0).value().value()).asString(UTF_8).isEqualTo("{\"y\": \"é\"}");
    assertThat(rig.rejected.get(0).key()).asString(UTF_8).isEqualTo("k");
    assertThat(List.of("model", "cause", "topic", "partition", "offset"))
        .map(name -> header(rig.rejected.get(0).headers(), name))
        .containsExactly("m", "'y' is 'é', not a finite number", "in", "1", "2");
    assertThat(rig.rejected.get(1).value().value()).hasSize(1000);
    assertThat(header(rig.rejected.get(1).headers(), "truncated")).isEqualTo("true");
  }

  @Test
  void stateDoesNotGrowWithRows() {
    Rig rig = new Rig(MODEL, 1);
    for (int i = 0; i < 40; i++) {
      send(rig, 1000);
      rig.run(500);
      rig.run(600);
    }
    assertThat(rig.partitions.get(0).stored()).hasSizeLessThan(262);
    assertThat(rig.merge.changelogKeys).filteredOn(key -> key.startsWith("kept/")).hasSize(32);
    assertThat(rig.merge.stored().keySet())
        .filteredOn(key -> !key.startsWith("kept/"))
        .map(key -> key.replaceAll("^sequence/.*", "sequence"))
        .containsExactlyInAnyOrder(
            "versions/m/",
            "bookmark",
            "bookmark-context",
            "sequence",
            "counts/m/0",
            "head/m/",
            "snapshot/m/0",
            "baseline/m/0");
  }

  @Test
  void aWideModelGoesInChunksThatMayInterleaveAndAFewRowsDoNotRewriteIt() {
    int width = 600;
    String terms =
        IntStream.range(0, width).mapToObj(j -> "x" + j).collect(Collectors.joining("+"));
    String yaml = MODEL.replace("x + factor(f)", terms).replace("nlambda: 5", "lambda: [0.05]");
    Rig rig = new Rig(yaml, 2);
    List<String> events = new ArrayList<>();
    for (int i = 0; i < 1500; i++) {
      events.add(
          IntStream.range(0, width)
              .mapToObj(j -> "\"x" + j + "\":" + random.nextInt(10))
              .collect(Collectors.joining(",", "{", ",\"y\":" + random.nextInt(10) + "}")));
      rig.send(i % 2, events.get(i));
    }
    assertThat(rig.partitions.get(0).stored().values()).allMatch(size -> size < 1_000_000);
    rig.partitions.get(0).crash();
    rig.pass(1);
    rig.pass(1);
    assertThat(rig.deltas).hasSize(6).allMatch(delta -> delta.value().length < 1_000_000);
    for (int index : new int[] {0, 2, 0, 1, 1, 0}) {
      rig.deliver(index);
      rig.merge.crash();
    }
    rig.run(100);
    Map<String, Integer> before = rig.merge.stored();
    assertThat(before.keySet()).noneMatch(key -> key.matches("(chunk|journal|pending)/.*"));

    for (int i = 0; i < 3; i++) {
      events.add(events.get(i));
      rig.send(0, events.get(i));
      rig.run(1500);
    }
    assertThat(rig.merge.stored().keySet()).filteredOn(k -> k.startsWith("journal/")).hasSize(3);
    Fits.assertSame(rig.newest("m/y"), Fits.batch(yaml, events).get(0));
  }

  @Test
  void oneModelsFailureStopsNoOther() {
    Rig rig = new Rig(MODEL + "  - {name: runaway, topic: in, formula: y ~ factor(id)}", 2);
    for (int id = 0; id < 12_000; id++) {
      rig.send(id % 2, event(random).replace("}", ",\"id\":" + id + "}"));
    }
    rig.run(2000);
    assertThat(rig.paths()).extracting(PathRecord::getModel).containsExactly("m");
    assertThat(rig.merge.isIdle()).isTrue();
  }

  private static String header(Headers headers, String name) {
    return new String(headers.lastHeader(name).value(), UTF_8);
  }

  @Test
  void aRequestWithAnOptionOfALaterReleaseIsRefusedAndNotCarriedOut() {
    Rig rig = new Rig(MODEL, 1);
    send(rig, 5);
    rig.run(100);
    rig.request(0, "{\"model\":\"m\",\"id\":\"a\",\"extensions\":{\"dry_run\":\"true\"}}");
    rig.run(100);
    assertThat(rig.replies().get(0)).startsWith("refused the request has the extension 'dry_run'");
    assertThat(rig.paths()).hasSize(1);
  }
}
