package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.streams.stage.RoutedValue.Route;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Multinomial, Cox, gamma and Tweedie models in the service. */
class LiveFamiliesTest {
  private static final String CLASSES = "formula: y ~ x, family: multinomial, fit: {lambda: 0.01}";
  private static final String WINDOW = ", time: t, window: {size: 2s, step: 1s}";

  private final Random random = new Random(1);
  private final List<String> events = new ArrayList<>();
  private Rig rig;
  private String models;

  @Test
  void classesComeAndGoThroughCrashes() {
    start(CLASSES + WINDOW);
    sendClasses(0, "a");
    assertPublishes("a");
    sendClasses(0, "ab");
    sendClasses(1000, "bc");
    assertPublishes("a", "b", "c");
    rig.restart(models);
    sendClasses(2000, "bcd");
    assertPublishes("b", "c", "d");

    for (PathRecord batch : Fits.batch(models, events)) {
      PathRecord live = rig.newest("m/" + batch.getTarget().replace("=", "%3D"));
      Fits.assertSame(live, batch);
      assertThat(live.getExact()).isTrue();
      assertThat(live.getVersion()).isEqualTo(4);
    }
  }

  @Test
  void theForwardErrorIsOfAllClassesTogether() {
    start(CLASSES);
    sendClasses(0, "bcd");
    List<PathRecord> before = rig.paths();
    rig.restart(models);
    rig.send(0, "{\"y\":\"d\",\"x\":0.5}");
    rig.run(1000);

    double[] odds = new double[3];
    for (int k = 0; k < 3; k++) {
      Point point = before.get(k).getPath().get(0);
      odds[k] =
          Math.exp(point.getIntercept() + 0.5 * point.getCoefficients().getOrDefault("x", 0.0));
    }
    double deviance = -2 * Math.log(odds[2] / (odds[0] + odds[1] + odds[2]));
    assertThat(rig.paths().subList(3, 6))
        .allSatisfy(fit -> assertThat(fit.getForwardError()).isCloseTo(deviance, within(1e-12)));

    sendClasses(0, "a");
    assertThat(rig.paths().subList(6, 10))
        .allSatisfy(
            fit -> {
              assertThat(fit.getForwardError()).isGreaterThan(10);
              assertThat(fit.getWarnings().get(0)).startsWith("the forward error jumped");
            });
  }

  @Test
  void pinsWhatIfsRebuildsAndPrunesTakeAllClasses() {
    start(CLASSES + WINDOW);
    Changes changes = new Changes(models, 1, 1);
    sendClasses(0, "ab");
    sendClasses(2000, "bcd");
    request("\"set\":{\"lambda\":\"0.1\"}");
    assertThat(rig.replies()).filteredOn(reply -> reply.contains("v0: 120 rows")).hasSize(3);

    request("\"extensions\":{\"pin\":\"1\"}");
    rig.merge.crash();
    assertHolds(Route.PATH, "b", "c", "d");
    assertHolds(Route.COEFFICIENTS, "a", "b");
    assertHolds(Route.PINNED, "a", "b");
    request("\"extensions\":{\"pin\":\"false\"}");
    assertPublishes("b", "c", "d");
    assertHolds(Route.PINNED);

    changes.apply(file(CLASSES.replace("y ~ x", "'classes(y, [c, a, z]) ~ x'")));
    rig.finish(changes);
    rig.run(1000);
    assertPublishes("a", "c");
    changes.apply("models: [{name: other, topic: in, formula: none ~ x}]");
    rig.finish(changes);
    assertPublishes();
  }

  @Test
  void anExpiredGroupLosesAllItsClasses() {
    start(CLASSES + ", group_by: t, expire_after: 5s");
    sendClasses(0, "abc");
    assertThat(compacted(Route.COEFFICIENTS)).hasSize(3);
    rig.merge.crash();
    rig.run(7000);
    assertPublishes();
  }

  @Test
  void anAmountForAClassDrawsAWarningAndThenStopsItsGroup() {
    start(CLASSES);
    for (int i = 0; i < 200; i++) {
      rig.send(0, "{\"y\":%s,\"x\":%s}".formatted(random.nextDouble(), random.nextDouble()));
      rig.run(i == 9 ? 1000 : 0);
    }
    rig.run(1000);

    assertThat(rig.paths().get(0).getWarnings().get(0))
        .startsWith("the target has 10 classes in 10 rows");
    assertThat(rig.rejected.get(0).headers().lastHeader("cause").value())
        .asString(UTF_8)
        .contains("more than 50 classes");
    request("\"fit\":true");
    assertThat(rig.replies().get(0)).contains("more than 50 classes").doesNotContain("hash()");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          stop ~ x                                  | gamma               |
          I(stop * e) ~ x                           | tweedie, power: 1.3 | 1.3
          "Surv(start, stop, e) ~ x + strata(s)"    | cox                 |
          """)
  void aLiveFitIsTheBatchFitWhileItsRowsFitTheSample(String formula, String family, String power) {
    start("formula: %s, family: %s, fit: {nlambda: 5}".formatted(formula, family));
    for (int i = 0; i < 300; i++) {
      send(survival(i));
      if (i % 70 == 0) {
        rig.run(i % 140 == 0 ? 600 : 0);
        rig.restart(models);
      }
    }
    rig.run(1000);

    PathRecord live = rig.paths().get(rig.paths().size() - 1);
    Fits.assertSame(live, Fits.batch(models, events).get(0));
    assertThat(live.getExact()).isTrue();
    assertThat(live.getExtensions().get(FitExtensions.POWER)).isEqualTo(power);
    assertThat(live.getForwardError() == null).isEqualTo(family.equals("cox"));
  }

  @Test
  void aSmallerSampleTakesRowsOutOfTheStoreWithoutAnEvent() {
    String keys = "formula: stop ~ x, family: gamma, fit: {method: newton}";
    start(keys);
    Changes changes = new Changes(models, 1, 1);
    for (int i = 0; i < 2000; i++) {
      send(survival(i));
    }
    rig.run(1000);
    assertThat(storedBytes()).isGreaterThan(40_000);

    changes.apply(file(keys + ", sample_rows: 0"));
    rig.finish(changes);
    rig.run(1000);

    assertThat(storedBytes()).isLessThan(5_000);
    assertThat(rig.paths()).map(PathRecord::getExact).containsExactly(true, false);
    Fits.assertWithin(0.01, rig.paths().get(1), rig.paths().get(0));
  }

  @ParameterizedTest
  @CsvSource({"gamma, 1, 0.01", "tweedie, 0.005, 1"})
  void theGuardPassesALargeAmountAndStopsAnAbsurdOne(
      String family, double frequency, double spread) {
    start(
        "formula: y ~ 1, family: %s, guard: {error: 10}, fit: {method: newton}".formatted(family));
    for (int i = 0; i < 50 / frequency; i++) {
      double amount = 1000 * (1 - spread + spread * random.nextExponential());
      rig.send(0, "{\"y\":%s}".formatted(random.nextDouble() < frequency ? amount : 0));
    }
    rig.run(1000);

    // Each comes alone, so that no other row dilutes its error.
    rig.send(0, "{\"y\":%s}".formatted(1000 * (1 + 3 * spread)));
    rig.run(1000);
    assertThat(rig.newest("m/y").getWarnings()).isEmpty();
    rig.send(0, "{\"y\":%s}".formatted(1000 * (1 + 500 * spread)));
    rig.run(1000);
    assertThat(compacted(Route.PINNED)).hasSize(1);
  }

  @Test
  void aTableOfFilesKeepsEachRowsLastTimesAndStratum() {
    String keys = "formula: 'Surv(start, stop, e) ~ x + strata(s)', family: cox, fit: {nlambda: 3}";
    for (int i = 0; i < 200; i++) {
      events.add(survival(i % 100));
    }

    Fits.assertSame(
        Fits.batch(file(keys + ", primary_key: id"), events).get(0),
        Fits.batch(file(keys), events.subList(100, 200)).get(0));
  }

  private static String file(String keys) {
    return "models: [{name: m, topic: in, %s}]".formatted(keys);
  }

  private void start(String keys) {
    models = file(keys);
    rig = new Rig(models, 1);
  }

  private void send(String event) {
    events.add(event);
    rig.send(0, event);
  }

  /** Forty rows of each class, whose letter is its name, and then a fit. */
  private void sendClasses(long time, String classes) {
    for (int i = 0; i < 40 * classes.length(); i++) {
      char level = classes.charAt(i % classes.length());
      double x = level - 'b' + random.nextGaussian();
      send("{\"y\":\"%s\",\"x\":%s,\"t\":%d}".formatted(level, x, time));
    }
    rig.run(1000);
  }

  /** Half of these start at 0, which a sparse column must not lose. */
  private String survival(int id) {
    double x = random.nextGaussian();
    int start = id % 2 == 0 ? 0 : -random.nextInt(3);
    double stop = start + 2 + Math.ceil(10 * random.nextExponential() / Math.exp(x));
    return "{\"id\":%d,\"x\":%s,\"start\":%d,\"stop\":%s,\"e\":%d,\"s\":%d}"
        .formatted(id, x, start, stop, Math.min(1, random.nextInt(3)), random.nextInt(2));
  }

  private void request(String fields) {
    rig.request(0, "{\"model\":\"m\",\"id\":\"r\",%s}".formatted(fields));
    rig.run(200);
  }

  private int storedBytes() {
    return rig.merge.stored().values().stream().mapToInt(bytes -> bytes).sum();
  }

  private void assertPublishes(String... classes) {
    assertHolds(Route.PATH, classes);
    assertHolds(Route.COEFFICIENTS, classes);
  }

  /** A topic has a record of just these classes, and each record lists them all. */
  private void assertHolds(Route route, String... classes) {
    Map<String, byte[]> records = compacted(route);
    assertThat(records.keySet()).map(key -> key.replace("m/y%3D", "")).containsExactly(classes);
    for (byte[] value : records.values()) {
      String formula =
          route == Route.COEFFICIENTS
              ? Records.readCoefficients(value).getFormula()
              : Records.readPath(value).getFormula();
      assertThat(Formula.parse(formula).classes()).containsExactly(classes);
    }
  }

  private Map<String, byte[]> compacted(Route route) {
    Map<String, byte[]> records = new TreeMap<>();
    rig.sent(route)
        .forEach(record -> records.compute(record.key(), (key, was) -> record.value().value()));
    return records;
  }
}
