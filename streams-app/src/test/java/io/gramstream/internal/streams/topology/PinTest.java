package io.gramstream.internal.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.gramstream.client.FittedModel;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pins, the guard, and the warning of a jump, on events of a known line with slope −2. */
class PinTest {
  private static final String PLAIN = "formula: y ~ price + other, fit: {method: ols}";
  private static final String GUARDED = PLAIN + ", guard: {error: 10}";

  private final Random random = new Random(1);
  private Rig rig;
  private Changes changes;

  private static String file(String keys) {
    return "models: [{name: m, topic: in, %s}, {name: bystander, topic: in, formula: y ~ other}]"
        .formatted(keys);
  }

  private void start(String keys) {
    rig = new Rig(file(keys), 1);
    changes = new Changes(file(keys), 1, 1);
  }

  private void send(int count, String group, double priceUnit) {
    for (int i = 0; i < count; i++) {
      double price = 5 + random.nextGaussian();
      rig.send(
          0,
          "{\"g\":\"%s\",\"price\":%s,\"other\":%s,\"y\":%s}"
              .formatted(
                  group,
                  price * priceUnit,
                  random.nextGaussian(),
                  30 - 2 * price + random.nextGaussian()));
    }
  }

  /** So many fits, each of more good rows. */
  private void fits(int count) {
    for (int i = 0; i < count; i++) {
      send(100, "a", 1);
      rig.run(600);
    }
  }

  private void cents(int count) {
    send(count, "a", 100);
    rig.run(600);
  }

  private void ask(String extension, String value, String group) {
    rig.request(
        0,
        "{\"model\":\"m\",\"id\":\"r\",\"group\":{%s},\"extensions\":{\"%s\":\"%s\"}}"
            .formatted(group, extension, value));
    rig.run(50);
  }

  private void pin(Object value) {
    ask("pin", value.toString(), "");
  }

  private void apply(String yaml) {
    changes.apply(yaml);
    rig.finish(changes);
    rig.run(600);
  }

  /** A key's values on a topic, with null for a tombstone. */
  private <T> List<T> values(RoutedValue.Route route, String key, Function<byte[], T> read) {
    return rig.sent(route).stream()
        .filter(record -> record.key().equals(key))
        .map(record -> record.value().value() == null ? null : read.apply(record.value().value()))
        .toList();
  }

  private List<CoefficientsRecord> served(String key) {
    return values(RoutedValue.Route.COEFFICIENTS, key, Records::readCoefficients);
  }

  private CoefficientsRecord lastServed() {
    return served("m/y").get(served("m/y").size() - 1);
  }

  private JsonNode versions() throws IOException {
    ask("versions", "true", "");
    String reply = rig.replies().get(rig.replies().size() - 2);
    return new JsonMapper().readTree(reply.substring("versions ".length()));
  }

  @Test
  void aPinHoldsTheCoefficientsThroughCrashesWhilePathsGoOn() {
    start(PLAIN);
    fits(3);
    PathRecord second =
        rig.paths().stream().filter(fit -> fit.getModel().equals("m")).toList().get(1);
    pin(2);
    rig.merge.crash();
    fits(2);
    assertThat(served("m/y")).map(CoefficientsRecord::getVersion).containsExactly(1L, 2L, 3L, 2L);
    assertThat(lastServed().getCoefficients()).isEqualTo(served("m/y").get(1).getCoefficients());
    assertThat(FittedModel.of(lastServed()).isPinned()).isTrue();
    assertThat(lastServed().getWarnings())
        .singleElement()
        .asString()
        .contains("this fit is pinned");
    assertThat(values(RoutedValue.Route.PINNED, "m/y", Records::readPath))
        .map(PathRecord::getPath)
        .containsExactly(second.getPath());
    assertThat(values(RoutedValue.Route.PATH, "m/y", Records::readPath))
        .map(PathRecord::getVersion)
        .containsExactly(1L, 2L, 3L, 4L, 5L);

    pin(false);
    assertThat(lastServed().getVersion()).isEqualTo(5);
    assertThat(lastServed().getRows()).isEqualTo(500);
    assertThat(FittedModel.of(lastServed()).isPinned()).isFalse();
    assertThat(values(RoutedValue.Route.PINNED, "m/y", Records::readPath)).last().isNull();
  }

  @Test
  void aPinThatIsReadAgainDoesNotReturn() {
    start(PLAIN);
    fits(2);
    long offset = rig.commandOffset;
    pin(1);
    pin(false);
    rig.commandOffset = offset;
    rig.partitions.get(0).crash();
    pin(1);
    assertThat(served("m/y")).map(CoefficientsRecord::getVersion).containsExactly(1L, 2L, 1L, 2L);
  }

  @Test
  void aGroupNarrowsAPinAndManyGroupsTakeBatchesThatSurviveACrash() {
    start(PLAIN + ", group_by: g");
    IntStream.range(0, 1200).forEach(g -> send(5, "g" + g, 1));
    rig.run(1000);
    ask("pin", "true", "\"g\":\"g7\"");
    assertThat(rig.sent(RoutedValue.Route.PINNED)).map(Record::key).containsExactly("m/g7/y");

    rig.request(0, "{\"model\":\"m\",\"extensions\":{\"pin\":\"1\"}}");
    rig.deliverAll();
    while (rig.sent(RoutedValue.Route.PINNED).size() == 1) {
      rig.pass(10);
    }
    assertThat(rig.sent(RoutedValue.Route.PINNED)).hasSizeLessThan(1201);
    rig.merge.crash();
    rig.run(5000);
    assertThat(rig.sent(RoutedValue.Route.PINNED).stream().skip(1).map(Record::key))
        .hasSize(1200)
        .doesNotHaveDuplicates();
  }

  @Test
  void wrongRequestsSayWhy() {
    start(PLAIN);
    fits(2);
    pin(9);
    pin("soon");
    ask("pin", "true", "\"shop\":\"1\"");
    assertThat(rig.replies())
        .filteredOn(reply -> !reply.startsWith("done"))
        .containsExactly(
            "error 'm': version 9 is not kept; those that are: 1, 2",
            "refused a version to pin is a whole number from 1, not 'soon'",
            "refused the model is not grouped by 'shop'");
    assertThat(served("m/y")).hasSize(2);
  }

  @Test
  void keptVersionsAreBoundedAndReachBackToTheFitBeforeAJump() throws IOException {
    start(PLAIN);
    fits(50);
    cents(10);
    for (int i = 0; i < 400; i++) {
      send(1, "a", 1);
      rig.run(500);
    }
    List<Long> kept =
        versions()
            .path("versions")
            .valueStream()
            .map(each -> each.path("version").asLong())
            .toList();
    long newest = rig.newest("m/y").getVersion();
    assertThat(kept).hasSize(32).isSorted().contains(1L, 50L, newest - 1, newest);
    for (int i = 1; i < kept.size() - 1; i++) {
      assertThat(kept.get(i) - kept.get(i - 1))
          .as("the gap before %s in %s", i, kept)
          .isLessThanOrEqualTo(newest - kept.get(i));
    }
    pin(50);
    assertThat(lastServed().getCoefficients().get("price")).isCloseTo(-2, within(0.05));
  }

  @Test
  void aJumpIsAWarningThatNamesTheFeatureAndStaysForADay() {
    start(PLAIN);
    fits(3);
    assertThat(lastServed().getWarnings()).isEmpty();
    cents(10);
    assertThat(lastServed().getCoefficients().get("price")).isCloseTo(0, within(0.05));
    fits(2);
    assertThat(lastServed().getWarnings())
        .singleElement()
        .asString()
        .startsWith("the forward error jumped at version 4, to ")
        .endsWith(
            "new rows lie far outside the past range of 'price'; version 3 is the last fit before");
    rig.pass(Duration.ofDays(1).toMillis());
    fits(1);
    assertThat(lastServed().getWarnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        ", trigger: {drift: 1000000, every: 500ms}",
        ", trigger: {rows: 1}",
        ", primary_key: other"
      })
  void tenBadPricesNeverReachTheCoefficientsUnderAGuard(String keys) {
    start(GUARDED + keys);
    fits(5);
    for (int i = 0; i < 10; i++) {
      send(1, "a", 100);
      send(20, "a", 1);
      rig.run(130);
      rig.merge.crash();
    }
    fits(2);
    assertThat(served("m/y"))
        .allSatisfy(
            fit -> assertThat(fit.getCoefficients().get("price")).isCloseTo(-2, within(0.3)));
    assertThat(lastServed().getRows()).isEqualTo(500);
    assertThat(lastServed().getExtensions().get("pin")).contains("\"by\":\"guard\"");
    assertThat(lastServed().getWarnings())
        .singleElement()
        .asString()
        .contains("the guard has pinned", "past range of 'price'");
    assertThat(rig.newest("m/y").getRows()).isEqualTo(910);
  }

  @Test
  void aGuardPinsOnlyItsGroup() {
    start(GUARDED + ", group_by: g");
    send(100, "b", 1);
    fits(1);
    send(100, "b", 1);
    cents(10);
    assertThat(rig.sent(RoutedValue.Route.PINNED)).map(Record::key).containsExactly("m/a/y");
    assertThat(served("m/b/y")).map(CoefficientsRecord::getRows).containsExactly(100L, 200L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "formula: y ~ x",
        "formula: rare ~ x, family: binomial",
        "formula: rare ~ x, family: poisson"
      })
  void goodRowsNeverTripAGuardFromTheFirstRowOn(String keys) {
    rig =
        new Rig(
            "models: [{name: m, topic: in, %s, guard: {error: 10}, trigger: {rows: 1}, fit: {nlambda: 5}}]"
                .formatted(keys),
            1);
    for (int i = 0; i < 4000; i++) {
      double x = random.nextGaussian();
      rig.send(
          0,
          "{\"x\":%s,\"y\":%s,\"rare\":%s}"
              .formatted(x, x + random.nextGaussian(), i % 1000 == 999 ? 1 : 0));
      if (i < 50 || i % 20 == 19) {
        rig.run(130);
      }
    }
    assertThat(rig.paths())
        .hasSizeGreaterThan(200)
        .noneMatch(fit -> fit.getExtensions().containsKey("jump"));
    assertThat(rig.sent(RoutedValue.Route.PINNED)).isEmpty();
  }

  @Test
  void pinThenRebuildThenUnpinIsTheWholeRepair() {
    start(PLAIN);
    fits(3);
    cents(10);
    pin(3);
    int servedBefore = served("m/y").size();
    apply(file(PLAIN + ", where: price < 50"));
    assertThat(served("m/y")).hasSize(servedBefore);
    pin(false);
    assertThat(lastServed().getVersion()).isEqualTo(5);
    assertThat(lastServed().getRows()).isEqualTo(300);
    assertThat(lastServed().getWarnings()).isEmpty();
    assertThat(lastServed().getCoefficients().get("price"))
        .isCloseTo(served("m/y").get(2).getCoefficients().get("price"), within(1e-10));
  }

  @Test
  void aPinOutlastsItsTargetAndEndsWithATombstone() {
    start(PLAIN);
    fits(1);
    pin(true);
    apply(file("formula: other ~ price"));
    assertThat(lastServed().getVersion()).isEqualTo(1);
    assertThat(served("m/other")).isEmpty();
    pin(false);
    assertThat(lastServed()).isNull();
    assertThat(served("m/other")).map(CoefficientsRecord::getVersion).containsExactly(2L);
  }

  @Test
  void aPinnedGroupThatExpiresKeepsItsCoefficientsUntilUnpinned() {
    start(PLAIN + ", group_by: g, expire_after: 5s");
    fits(1);
    pin(true);
    rig.run(6000);
    assertThat(values(RoutedValue.Route.PATH, "m/a/y", Records::readPath)).last().isNull();
    assertThat(served("m/a/y")).last().isNotNull();
    pin(false);
    assertThat(served("m/a/y")).last().isNull();
  }

  @Test
  void aPruneTakesThePinsToo() {
    start(PLAIN);
    fits(2);
    pin(1);
    apply("models: [{name: bystander, topic: in, formula: y ~ other}]");
    assertThat(
            List.of(
                RoutedValue.Route.PATH, RoutedValue.Route.COEFFICIENTS, RoutedValue.Route.PINNED))
        .allSatisfy(route -> assertThat(values(route, "m/y", value -> value)).last().isNull());
    assertThat(rig.merge.stored().keySet()).noneMatch(key -> key.contains("/m/"));
  }

  @Test
  void otherKeysApplyAtOnceWithNoRebuild() {
    start("formula: y ~ price, fit: {lambda: [0.1]}");
    fits(1);
    apply(file("formula: y ~ price, fit: {lambda: [0.5]}"));
    assertThat(served("m/y")).map(CoefficientsRecord::getLambda).containsExactly(0.1, 0.5);
    assertThat(served("m/y"))
        .map(fit -> fit.getExtensions().get("definition"))
        .doesNotHaveDuplicates();
    assertThat(lastServed().getExtensions()).doesNotContainKey("generation");
    assertThat(served("bystander/y")).hasSize(1);
  }

  /** Two fits, and only the state that release 0.1.0 would have left. */
  private void startAsIfUpgraded() {
    start(PLAIN);
    fits(2);
    Map<String, byte[]> unknownThen = new HashMap<>();
    rig.merge.stored().keySet().stream()
        .filter(key -> key.matches("(kept|versions)/.*"))
        .forEach(key -> unknownThen.put(key, null));
    rig.merge.restore(unknownThen);
  }

  @Test
  void aGroupWhoseFitIsFromTheFirstReleaseIsNotPassedOverInSilence() {
    startAsIfUpgraded();
    pin(true);
    assertThat(rig.replies())
        .contains("error 'm': its fit is from a release that kept no versions; refit it first");
  }

  @Test
  void suchAGroupKeepsItsVersionsThroughARebuild() {
    startAsIfUpgraded();
    apply(file("formula: other ~ price"));
    assertThat(lastServed()).isNull();
    assertThat(served("m/other")).map(CoefficientsRecord::getVersion).containsExactly(3L);
  }
}
