package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.client.FittedModel;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the service says of the events that it drops, and of fields that it never sees. */
class EventCountsTest {
  private static final String FILTERED = "{\"kind\":\"refund\"}";
  private static final String SKIPPED = "{\"kind\":\"sale\",\"y\":1}";
  private static final String SALES = model("where: kind == \"sale\"");

  private static String model(String keys) {
    return "models: [{name: m, topic: in, formula: y ~ x, fit: {lambda: [0.01]}, %s}]"
        .formatted(keys);
  }

  private static String sale(int i, String more) {
    return "{\"kind\":\"sale\",\"x\":%s,\"y\":%s%s}".formatted(i, 2 * i + i % 3, more);
  }

  private static void sell(Rig rig, int partition, int count, String more) {
    IntStream.range(0, count).forEach(i -> rig.send(partition, sale(i, more)));
  }

  private static CoefficientsRecord firstPoint(Rig rig) {
    return Records.readCoefficients(
        rig.sent(RoutedValue.Route.COEFFICIENTS).get(0).value().value());
  }

  private static void send(Rig rig, int partition, int count, String event) {
    IntStream.range(0, count).forEach(i -> rig.send(partition, event));
  }

  @Test
  void theFirstFitHasTheCountsAndWarningsOfEveryPartition() {
    Rig rig = new Rig(SALES, 2);
    sell(rig, 0, 10, "");
    send(rig, 1, 30, FILTERED);
    send(rig, 1, 4, SKIPPED);
    rig.send(1, "{\"kind\":\"sale\",\"y\":1,\"x\":\"high\"}");
    rig.send(0, "{\"kind\":\"sale\",\"y\":1,\"x\":\"low\"}");
    rig.run(3000);

    PathRecord fit = rig.newest("m/y");
    assertThat(fit.getVersion()).isEqualTo(1);
    assertThat(fit.getExtensions())
        .containsEntry(
            "model_events", "{\"accepted\":10,\"filtered\":30,\"skipped\":4,\"rejected\":2}");
    assertThat(fit.getWarnings())
        .containsExactly(
            "4 rows skipped, of the model's 16 unfiltered events; the commonest cause: 'x' is missing",
            "2 rows rejected, of the model's 16 unfiltered events; the commonest cause: 'x' is 'low', not a finite number");
    CoefficientsRecord point = firstPoint(rig);
    assertThat(point.getWarnings()).isEqualTo(fit.getWarnings());
    assertThat(point.getExtensions()).isEqualTo(fit.getExtensions());
  }

  @Test
  void filteredEventsAndRareSkipsDrawNoWarningAndNoFit() {
    Rig rig = new Rig(SALES, 1);
    sell(rig, 0, 100, "");
    rig.run(1000);
    send(rig, 0, 500, FILTERED);
    rig.send(0, SKIPPED);
    rig.run(3000);

    assertThat(rig.paths())
        .singleElement()
        .satisfies(fit -> assertThat(fit.getWarnings()).isEmpty());
    assertThat(rig.totals().filtered()).isEqualTo(500);
    assertThat(rig.partitions.get(0).isIdle() && rig.merge.isIdle()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"every: 1s", "rows: 100"})
  void aWarningThatNoRowWouldBringIsPublishedOnceThroughACrash(String trigger) {
    Rig rig = new Rig(model("trigger: {" + trigger + "}"), 1);
    sell(rig, 0, 20_000, "");
    rig.run(3000);
    int before = rig.paths().size();
    send(rig, 0, 100, SKIPPED);
    rig.pass(10);
    rig.deliverAll();
    rig.merge.crash();
    rig.run(3000);
    assertThat(rig.newest("m/y").getWarnings())
        .containsExactly(
            "the model has skipped or rejected 100 events since the last row of their partition");

    send(rig, 0, 10, SKIPPED);
    rig.merge.crash();
    rig.run(3000);
    assertThat(rig.paths()).hasSize(before + 1);
  }

  @Test
  void aModelWithNoFitHasItsCounts() {
    Rig rig = new Rig(model("group_by: store"), 2);
    sell(rig, 0, 3, "");
    sell(rig, 1, 4, "");
    rig.run(100);

    assertThat(rig.paths()).isEmpty();
    assertThat(rig.totals().summary().sentences())
        .satisfiesExactly(
            first ->
                assertThat(first).startsWith("no event of the 7 counted has the field 'store'"),
            second -> assertThat(second).startsWith("7 rows skipped, of the model's 7 events"));
  }

  @Test
  void aFieldIsUnseenUntilAnyPartitionHasAValueInIt() {
    String yaml = model("missing: zero, offset: base");
    Rig rig = new Rig(yaml, 2);
    sell(rig, 0, 5, ",\"base\":null");
    rig.run(1000);
    assertThat(rig.newest("m/y").getWarnings())
        .containsExactly("no event of the 5 counted has a value in 'base'");

    sell(rig, 1, 1, "");
    sell(rig, 1, 1, ",\"base\":1");
    rig.restart(yaml);
    sell(rig, 1, 5, "");
    rig.run(2000);
    assertThat(rig.newest("m/y").getWarnings()).isEmpty();
  }

  @Test
  void notesAreCountedExactlyThroughCrashesSnapshotsAndReplays() {
    String yaml = model("time: t, weight: w, where: hour(t) >= 0 and kind == \"sale\"");
    Rig rig = new Rig(yaml, 1);
    Random random = new Random(1);
    int[] kinds = new int[4];
    int inSeconds = 0;
    for (int i = 0; i < 3000; i++) {
      boolean seconds = i % 1000 < 800 || random.nextBoolean();
      inSeconds += seconds ? 1 : 0;
      int kind = Math.max(0, random.nextInt(40) - 36);
      kinds[kind]++;
      String weight = kind == 1 ? "0" : kind == 2 ? "null" : "1";
      String event = sale(i, ",\"w\":" + weight + ",\"t\":1600000000" + (seconds ? "" : "000"));
      rig.send(0, kind == 3 ? event.replace("sale", "refund") : event);
      if (random.nextInt(i < 1500 ? 7 : 400) == 0) {
        rig.restart(yaml);
      }
      if (i % 701 == 0) {
        rig.run(1000);
        rig.restart(yaml);
      }
    }
    rig.restart(yaml);
    rig.replay(0);
    rig.run(2000);

    EventCounts totals = rig.totals();
    assertThat(totals.accepted()).isEqualTo(kinds[0] + kinds[1]);
    assertThat(totals.skipped().total()).isEqualTo(kinds[2]);
    assertThat(totals.filtered()).isEqualTo(kinds[3]);
    assertThat(rig.newest("m/y").getWarnings().get(0))
        .startsWith(
            String.format(
                Locale.ROOT, "in %,d events, 't' has times that look like seconds", inSeconds));
  }

  @Test
  void anAcceptedRowWritesOnlyItsSlotAndAFilteredEventOnlyAHead() {
    Rig rig = new Rig(model("time: t, where: kind == \"sale\""), 1);
    Set<String> written = rig.partitions.get(0).changelogKeys;
    sell(rig, 0, 1, ",\"t\":1600000000");
    written.clear();
    sell(rig, 0, 20, ",\"t\":1600000000");
    assertThat(written).allMatch(key -> key.startsWith("row/"));
    written.clear();
    send(rig, 0, 20, FILTERED);
    assertThat(written).containsExactly("counts-head/m/");
  }

  @Test
  void rowsOverMaxGroupsAreCounted() {
    String yaml = model("group_by: g, max_groups: 1");
    Rig rig = new Rig(yaml, 1);
    sell(rig, 0, 5, ",\"g\":1");
    sell(rig, 0, 3, ",\"g\":2");
    rig.run(1000);
    rig.restart(yaml);
    sell(rig, 0, 4, ",\"g\":3");
    rig.run(2000);

    assertThat(rig.totals().summary().sentences())
        .singleElement()
        .asString()
        .startsWith("7 accepted rows left out")
        .endsWith("(max_groups)");
    assertThat(rig.newest("m/1/y").getWarnings()).isEmpty();
  }

  @Test
  void anOffsetIsPublishedAsATermUnlessEventsHaveAFieldOfItsName() {
    Map<String, Object> event = Map.of("x", 0, "a", 70, "b", 20, "a-b", 7);
    Rig operands = new Rig(model("offset: a-b"), 1);
    sell(operands, 0, 9, ",\"a\":3,\"b\":1");
    operands.run(1000);
    PathRecord term = operands.newest("m/y");
    assertThat(term.getFormula()).matches("y ~ x \\+ offset\\(a ?- ?b\\)");
    assertThat(term.getOffset()).isNull();
    assertThat(term.getWarnings()).isEmpty();
    assertThat(FittedModel.of(firstPoint(operands)).predict(event))
        .isEqualTo(term.getPath().get(0).getIntercept() + 50);

    Rig own = new Rig(model("offset: a-b"), 1);
    sell(own, 0, 9, ",\"a-b\":2");
    own.run(1000);
    PathRecord field = own.newest("m/y");
    assertThat(field.getFormula()).isEqualTo("y ~ x");
    assertThat(field.getWarnings()).isEmpty();
    assertThat(FittedModel.of(firstPoint(own)).predict(event))
        .isEqualTo(field.getPath().get(0).getIntercept() + 7);
  }

  @Test
  void stateWithoutCountsClaimsNothingOfItsEvents() {
    Rig rig = new Rig(model("offset: a-b"), 1);
    sell(rig, 0, 9, ",\"a\":3,\"b\":1");
    rig.partitions.get(0).restore(Collections.singletonMap("counts/m/", null));
    rig.run(1000);

    PathRecord fit = rig.newest("m/y");
    assertThat(fit.getRows()).isEqualTo(9);
    assertThat(fit.getOffset()).isEqualTo("a-b");
    assertThat(fit.getWarnings()).isEmpty();
    assertThat(rig.counts).isEmpty();
  }

  /** Release 0.1.0 ignores the header, and takes the record for a request's barrier. */
  @Test
  void aCarrierIsARequestThatOnePartitionCannotComplete() {
    Rig rig = new Rig(SALES, 2);
    rig.send(0, FILTERED);
    rig.send(1, FILTERED);
    rig.pass(10);

    assertThat(rig.deltas).hasSize(2).allMatch(record -> record.key().equals("/"));
    assertThat(rig.deltas.get(0).value()).isEqualTo(rig.deltas.get(1).value());
    Barrier barrier = StoredValueCodec.BARRIER.read(rig.deltas.get(0).value());
    assertThat(Records.readRequest(barrier.getRequest().getBytes(UTF_8)).getCopies()).isEqualTo(2);
  }
}
