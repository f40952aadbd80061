package io.gramstream.internal.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.HealthProblems;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Kafka loses costs only the groups or partitions concerned, and never passes in silence. */
class DamageTest {
  private static final String GROUPED =
      "models: [{name: m, topic: in, formula: y ~ x, group_by: g, fit: {nlambda: 2}}]";
  private static final String TWO_MODELS =
      "models: [{name: m, topic: in, formula: y ~ x}, {name: new, topic: in, formula: y ~ x}]";
  private static final String PLAIN = "models: [{name: m, topic: in, formula: y ~ x}]";

  /** Its rows travel, so some thousands of them make a delta of several chunks. */
  private static final String CHUNKED =
      "models: [{name: m, topic: in, formula: y ~ x, family: poisson, group_by: g, min_rows: 100000000}]";

  private static final int TWO_CHUNKS = 15_000;

  private final Random random = new Random(1);

  @Test
  void aLostDeltaStopsItsGroupAloneForGood() {
    Rig rig = new Rig(GROUPED, 1);
    sendToEach(rig, 10);
    rig.run(1000);
    send(rig, "a", 5);
    rig.pass(1000);
    assertThat(rig.deltas.remove(0).key()).isEqualTo("m/a/");
    sendToEach(rig, 10);
    rig.run(1000);
    rig.restart(GROUPED);
    sendToEach(rig, 10);
    rig.request(0, "{\"model\":\"m\",\"id\":\"1\",\"group\":{\"g\":\"a\"}}");
    rig.run(1000);

    assertThat(rig.newest("m/a/y").getRows()).isEqualTo(10);
    assertThat(rig.newest("m/b/y").getRows()).isEqualTo(30);
    assertOneProblem(
        rig,
        HealthProblems.ProblemKind.GROUP,
        "'m/a' has stopped: a delta on its way here was lost");
    assertThat(rig.replies().get(0)).startsWith("error 'm/a': a delta").contains("a new name");
  }

  @Test
  void soDoesTheFirstDeltaOfAGroupAndOneThatComesTwice() {
    Rig rig = new Rig(GROUPED, 1);
    sendToEach(rig, 10);
    rig.pass(1000);
    rig.deltas.set(0, rig.deltas.get(1));
    sendToEach(rig, 10);
    rig.run(1000);

    assertThat(rig.paths())
        .allMatch(fit -> fit.getGroup().get("g").equals("b") && fit.getRows() == 10);
    assertThat(rig.problems.summaries())
        .singleElement()
        .extracting(HealthProblems.ProblemSummary::count)
        .isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aLostChunkStopsItsGroup(int chunk) {
    Rig rig = new Rig(CHUNKED, 1);
    send(rig, "a", TWO_CHUNKS);
    rig.pass(1000);
    assertThat(rig.deltas).hasSize(2);
    rig.deltas.remove(chunk);
    sendToEach(rig, 1);
    rig.run(1000);
    assertOneProblem(rig, HealthProblems.ProblemKind.GROUP, "'m/a' has stopped");
  }

  @ParameterizedTest
  @ValueSource(strings = {"snapshot/m/a/0", "baseline/m/a/0", "journal/m/a/0"})
  void aValueThatTheStoreLacksStopsItsGroupAloneUntilThatExpires(String key) {
    Rig rig = new Rig(GROUPED.replace("group_by", "expire_after: 1m, group_by"), 1);
    for (int i = 0; i < 3; i++) {
      sendToEach(rig, 10);
      rig.run(1000);
    }
    assertThat(rig.merge.stored()).containsKey(key);
    rig.merge.restore(Collections.singletonMap(key, null));
    sendToEach(rig, 10);
    rig.run(1000);

    assertThat(rig.newest("m/a/y").getRows()).isEqualTo(30);
    assertThat(rig.newest("m/b/y").getRows()).isEqualTo(40);
    assertOneProblem(rig, HealthProblems.ProblemKind.GROUP, "the store statistics lacks " + key);
    rig.run(70_000);
    assertThat(rig.problems.summaries()).isEmpty();
  }

  @Test
  void aBacklogThatLacksAChunkStopsItsModelOnThatPartitionAlone() {
    Rig rig = new Rig(TWO_MODELS, 1);
    send(rig, "a", 300);
    assertThat(rig.partitions.get(0).stored()).containsKey("snapshot/m/0");
    rig.partitions.get(0).restore(Collections.singletonMap("snapshot/m/0", null));
    send(rig, "a", 10);
    rig.run(1000);
    rig.restart(TWO_MODELS);

    assertThat(rig.paths())
        .extracting(fit -> fit.getModel() + fit.getRows())
        .containsExactly("new310");
    assertOneProblem(
        rig, HealthProblems.ProblemKind.PARTITION, "model 'm' takes no more events from in-0");
  }

  /** An instance whose disk has the chunk would go on, without the events that passed meanwhile. */
  @Test
  void thatStopIsReportedThoughCountsAreLostAndOutlastsTheChunksReturn() {
    String slow = PLAIN.replace("formula", "trigger: {every: 20s}, formula");
    Rig rig = new Rig(slow, 1);
    send(rig, "a", 10);
    rig.run(1000);
    send(rig, "a", 300);
    rig.run(2000);
    byte[] chunk = rig.partitions.get(0).contents().get("snapshot/m/0");
    assertThat(chunk).isNotNull();
    rig.partitions.get(0).restore(Collections.singletonMap("snapshot/m/0", null));
    send(rig, "a", 10);
    rig.run(45_000);
    assertThat(rig.newest("m/y").getWarnings().get(0))
        .startsWith("the model takes no more events from in-0: rows that it had read are lost");

    rig.partitions.get(0).restore(Map.of("snapshot/m/0", chunk));
    assertOneProblem(rig, HealthProblems.ProblemKind.PARTITION, "rows that it had read are lost");
  }

  /** The log is cut to 10 of its 30 events, and gets so many new ones. */
  @ParameterizedTest
  @CsvSource({"5, false", "5, true", "40, false", "40, true"})
  void aTruncatedPartitionStopsItsModelsUntilTheyGetNewNames(int added, boolean restarts) {
    Rig rig = new Rig(PLAIN, 1);
    send(rig, "a", 30);
    rig.run(1000);
    rig.truncate(0, 10, Stream.generate(() -> event("a")).limit(added).toList());
    if (restarts) {
      rig.restart(PLAIN);
    }
    rig.replay(0);
    send(rig, "a", 100);
    rig.run(1000);
    assertOneProblem(rig, HealthProblems.ProblemKind.PARTITION, "was truncated, or made again");
    assertThat(rig.totals().stoppedPartition()).startsWith("in-0: the partition was truncated");
    assertThat(rig.newest("m/y").getWarnings().get(0))
        .startsWith("the model takes no more events from in-0: the partition was truncated");

    rig.restart(TWO_MODELS);
    rig.replay(0);
    rig.run(1000);
    assertThat(rig.newest("m/y").getRows()).isEqualTo(30);
    assertThat(rig.newest("new/y").getRows()).isEqualTo(110 + added);
    assertOneProblem(rig, HealthProblems.ProblemKind.PARTITION, "model 'm'");
  }

  /** The offset of the model's last event is empty when it is read again. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMissingEventIsCompactionOnlyAfterARestart(boolean restarts) {
    Rig rig = new Rig(PLAIN, 1);
    send(rig, "a", 30);
    rig.run(1000);
    rig.truncate(0, 30, List.of(event("a")));
    if (restarts) {
      rig.restart(PLAIN);
    }
    rig.read(0, 20);
    rig.read(0, 30);
    rig.run(1000);
    assertThat(rig.newest("m/y").getRows()).isEqualTo(restarts ? 31 : 30);
    assertThat(rig.problems.summaries()).hasSize(restarts ? 0 : 1);
  }

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = "first")
  void aDeltasTopicThatIsMadeAgainIsReadWhateverTheClocksSay(String topicId) {
    Rig rig = new Rig(PLAIN, 1);
    rig.cluster.topicId = topicId;
    for (int i = 0; i < 3; i++) {
      send(rig, "a", 10);
      rig.run(1000);
    }
    rig.moveTo(new Rig.Position(rig.now() - 60_000, rig.position().offsets(), 0));
    rig.restart(PLAIN);
    send(rig, "a", 10);
    rig.run(62_000);
    assertThat(rig.newest("m/y").getRows()).isEqualTo(40);
    assertThat(rig.problems.summaries()).isEmpty();
  }

  @Test
  void noTaskStartsOnceTheApplicationRunsOtherModels() {
    Rig rig = new Rig(PLAIN, 1);
    rig.cluster.modelsHaveChanged = true;
    assertThatThrownBy(rig.partitions.get(0)::crash).hasMessage("other models");
  }

  /**
   * Release 0.1.0 would keep the last chunk under its key as sent, and look for the first there.
   */
  @Test
  void aTaskThatStartsInTheMiddleOfADeltaPutsItsChunksWhereEveryReleaseLooks() {
    Rig rig = new Rig(CHUNKED, 1);
    send(rig, "a", TWO_CHUNKS);
    rig.pass(1000);
    rig.deliver(0);
    rig.merge.crash();
    rig.pass(10);
    assertThat(rig.merge.stored().keySet())
        .filteredOn(key -> key.matches("(chunk|pending)/.*"))
        .containsExactly("chunk/m/a/0." + (TWO_CHUNKS - 1) + ".0");
  }

  /** It moves the watermark, and takes numbered deltas without counting their numbers. */
  @Test
  void aSpellUnderTheFirstReleaseRaisesNoAlarm() {
    Rig rig = new Rig(GROUPED, 1);
    sendToEach(rig, 10);
    rig.run(1000);
    Map<String, byte[]> untouched = rig.merge.contents();
    untouched.keySet().removeIf(key -> !key.matches("bookmark-context|sequence/.*"));
    sendToEach(rig, 10);
    rig.run(1000);
    rig.merge.restore(untouched);
    sendToEach(rig, 10);
    rig.run(1000);
    assertThat(rig.newest("m/a/y").getRows()).isEqualTo(30);
    assertThat(rig.problems.summaries()).isEmpty();

    send(rig, "a", 5);
    rig.pass(1000);
    rig.deltas.clear();
    send(rig, "a", 5);
    rig.run(1000);
    assertOneProblem(rig, HealthProblems.ProblemKind.GROUP, "'m/a' has stopped");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theChangelogsKeysDoNotGrowWithTime(boolean chunked) {
    Rig rig = new Rig(chunked ? CHUNKED : GROUPED, 1);
    int rounds = chunked ? 30 : 300;
    for (int i = 0; i < rounds; i++) {
      send(rig, "a", chunked ? TWO_CHUNKS : 3);
      rig.pass(1000);
      // This delta comes while a worker has the last.
      rig.deliverAll();
      rig.work();
      rig.pass(10);
    }
    rig.run(1000);
    assertThat(rig.merge.changelogKeys)
        .filteredOn(key -> key.matches(chunked ? "chunk/.*" : "journal/.*"))
        .isNotEmpty()
        .hasSizeLessThan(6);
    assertThat(StoredValueCodec.GROUP_HEAD.read(rig.merge.contents().get("head/m/a/")).getRefusal())
        .isNull();
  }

  private static void assertOneProblem(Rig rig, HealthProblems.ProblemKind kind, String words) {
    assertThat(rig.problems.summaries())
        .singleElement()
        .satisfies(
            problem -> {
              assertThat(problem.kind()).isEqualTo(kind);
              assertThat(problem.count()).isEqualTo(1);
              assertThat(problem.example()).contains(words);
            });
  }

  private void sendToEach(Rig rig, int count) {
    send(rig, "a", count);
    send(rig, "b", count);
  }

  private void send(Rig rig, String group, int count) {
    for (int i = 0; i < count; i++) {
      rig.send(0, event(group));
    }
  }

  private String event(String group) {
    return "{\"g\":\""
        + group
        + "\",\"x\":"
        + random.nextInt(9)
        + ",\"y\":"
        + random.nextInt(9)
        + "}";
  }
}
