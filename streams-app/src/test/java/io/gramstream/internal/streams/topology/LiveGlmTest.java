package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gramstream.family.Family;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveGlmTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(strings = {"binomial", "poisson"})
  void comesCloseToTheExactFitThroughCrashesWithAWindowAndDecay(String family) {
    String models =
        models(
            family,
            "time: t, window: {size: 8s, step: 1s}, half_life: 20s, folds: 3, fit: {method: newton}");
    Rig rig = new Rig(models, 2);
    List<String> events = new ArrayList<>();
    for (int i = 0; i < 12_000; i++) {
      // One level is gone before the window, and one comes late.
      events.add(event(i, i < 2000 ? random.nextInt(3) : 1 + random.nextInt(i < 9000 ? 2 : 3)));
      rig.send(i % 2, events.get(i));
      if (random.nextInt(100) == 0) {
        rig.run(100);
      }
      if (random.nextInt(2000) == 0) {
        rig.restart(models);
      }
    }
    rig.run(2000);

    PathRecord live = rig.newest("m/y");
    PathRecord exact = Fits.batch(models, events).get(0);
    assertThat(List.of(live.getExact(), exact.getExact())).containsExactly(false, true);
    assertThat(live.getFamily()).isEqualTo(family);
    assertThat(live.getRows()).isEqualTo(8000);
    assertThat(live.getWeight()).isCloseTo(exact.getWeight(), withinPercentage(1e-9));
    assertThat(live.getFeatures()).containsExactly("x", "f=2", "f=3");
    Fits.assertWithin(0.3, live, exact);
    Point point = live.getPath().get(0);
    assertThat(point.getDeviance())
        .isCloseTo(exact.getPath().get(0).getDeviance(), withinPercentage(0.1));
    assertThat(point.getCvError())
        .isCloseTo(exact.getPath().get(0).getCvError(), withinPercentage(0.5));
    assertThat(rig.merge.stored().values().stream().mapToInt(bytes -> bytes).sum())
        .isLessThan(60_000);
  }

  @Test
  void aFirstBlockOfOneClassWarnsAndItsRowsAreKeptUntilTheOtherComes() {
    String models = models("binomial", "fit: {method: newton}");
    Rig rig = new Rig(models, 1);
    List<String> events = IntStream.range(0, 900).mapToObj(i -> event(i, 1 + i % 2)).toList();
    events.stream().filter(event -> event.contains("\"y\":0")).forEach(event -> rig.send(0, event));
    rig.run(1000);
    assertThat(rig.newest("m/y").getWarnings())
        .anyMatch(warning -> warning.contains("0 in every row"));
    events.stream().filter(event -> event.contains("\"y\":1")).forEach(event -> rig.send(0, event));
    rig.run(1000);
    assertThat(rig.newest("m/y").getWarnings()).isEmpty();
    Fits.assertWithin(0.01, rig.newest("m/y"), Fits.batch(models, events).get(0));
  }

  @Test
  void forwardErrorIsTheExactDevianceOfTheNewRowsAndBadValuesAreRejected() {
    Rig rig =
        new Rig(
            "models: [{name: m, topic: in, formula: y ~ 1, family: binomial, positive: 'yes'}]", 1);
    Stream.of("yes", "No", "no", "no").forEach(label -> rig.send(0, "{\"y\":\"" + label + "\"}"));
    rig.run(1000);
    Stream.of("YES", "maybe").forEach(label -> rig.send(0, "{\"y\":\"" + label + "\"}"));
    rig.run(1000);
    assertThat(rig.newest("m/y").getForwardError()).isCloseTo(-2 * Math.log(0.25), within(1e-8));
    assertThat(rig.rejected)
        .singleElement()
        .satisfies(
            record ->
                assertThat(record.headers().lastHeader("cause").value())
                    .asString(UTF_8)
                    .isEqualTo("'y' is 'maybe', not 'yes' or 'no'"));
  }

  @Test
  void aJournalTooLongForOneTaskIsMergedInBatchesBeforeARequestIsAnswered() {
    Rig rig =
        new Rig(
            "models: [{name: m, topic: in, formula: 'y ~ vector(v, 60)', family: poisson, fit: {nlambda: 2}}]",
            1);
    for (int i = 0; i < 40_000; i++) {
      rig.send(
          0,
          "{\"y\":%d,\"v\":%s}".formatted(i % 3, Arrays.toString(random.ints(60, 0, 9).toArray())));
      rig.pass(i % 2000 == 0 ? 500 : 0);
    }
    rig.request(0, "{\"model\":\"m\",\"id\":\"a\"}");
    rig.run(200);
    assertThat(rig.paths().get(0).getRows()).isLessThan(20_000);
    assertThat(rig.replies().get(0)).contains("40000 rows");
  }

  @Test
  void soIsOneWhoseGroupHasAForwardScore() {
    Rig rig =
        new Rig(
            "models: [{name: m, topic: in, formula: 'y ~ vector(v, 60)', family: poisson, trigger: {drift: 1000000}, fit: {nlambda: 2}}]",
            1);
    for (int i = 0; i < 42_000; i++) {
      rig.send(
          0,
          "{\"y\":%d,\"v\":%s}".formatted(i % 3, Arrays.toString(random.ints(60, 0, 9).toArray())));
      if (i == 1000 || i == 2000) {
        rig.run(300);
      }
      rig.pass(i % 2000 == 0 ? 500 : 0);
    }
    rig.request(0, "{\"model\":\"m\",\"id\":\"a\"}");
    rig.run(200);
    assertThat(rig.newest("m/y").getRows()).isEqualTo(42_000);
    assertThat(rig.newest("m/y").getForwardRows())
        .isEqualTo(42_000 - rig.paths().get(rig.paths().size() - 2).getRows());
  }

  private static String models(String family, String keys) {
    return "models: [{name: m, topic: in, formula: 'y ~ x + factor(f, ref=\"1\")', family: %s, offset: o, sample_rows: 0, %s}]"
        .formatted(family, keys);
  }

  private String event(int time, int level) {
    double x = random.nextGaussian();
    double offset = random.nextDouble() - 1;
    int y = random.nextDouble() < Family.BINOMIAL.mean(offset + x + level / 3.0) ? 1 : 0;
    return "{\"y\":%d,\"x\":%s,\"f\":%d,\"o\":%s,\"t\":%d}".formatted(y, x, level, offset, time);
  }
}
