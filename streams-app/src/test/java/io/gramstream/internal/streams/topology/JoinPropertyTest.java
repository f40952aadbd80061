package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.counts.LabelCounts;
import io.gramstream.internal.schemas.JoinCodecs;
import io.gramstream.internal.streams.stage.RoutedValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The join against a nested loop, through seeded stalls, aborts, rewinds and outages. */
class JoinPropertyTest {
  private static final int SEEDS = Integer.getInteger("join.seeds", 15);
  private static final long START = 1_700_000_000_000L;
  private static final long DAY = 86_400_000;
  private static final int SPAN = 200_000;
  private static final int WITHIN = 10_000;
  private static final int GRACE = 3000;
  private static final String MODEL =
      """
      models:
        - name: m
          topic: events
          time: t
          formula: exists(hit) ~ n
          label: {topic: labels, as: hit, by: id, match: of, time: t, within: 10s, grace: 3s}
      """;

  /** An event or a label. Its number is its own, and it reaches its topic at {@code arrival}. */
  private record Item(int number, boolean isLabel, int id, long time, int partition, long arrival) {
    String json() {
      return "{\"n\": %d, \"%s\": %d, \"t\": %d}"
          .formatted(number, isLabel ? "of" : "id", id, time);
    }

    boolean labels(Item event) {
      return isLabel && id == event.id && time >= event.time && time <= event.time + WITHIN;
    }
  }

  static IntStream seeds() {
    return IntStream.rangeClosed(1, SEEDS);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aLiveRunIsExact(int seed) {
    Random random = new Random(seed);
    List<Item> items = items(random, 0);
    assertExact(run(items, START, random), items);
  }

  /** One time is mistyped, and lay in the future then, but does not now. */
  @ParameterizedTest
  @MethodSource("seeds")
  void aRunAMonthLaterIsExact(int seed) {
    Random random = new Random(seed);
    List<Item> items = new ArrayList<>(items(random, 0));
    for (int p = 0; p < JoinRig.EVENT_PARTITIONS + JoinRig.LABEL_PARTITIONS; p++) {
      boolean isLabel = p < JoinRig.LABEL_PARTITIONS;
      items.add(
          new Item(
              items.size(),
              isLabel,
              -1 - p,
              START + 20 * DAY,
              isLabel ? p : p - JoinRig.LABEL_PARTITIONS,
              START + 20_000));
    }
    items.sort(Comparator.comparingLong(Item::arrival));
    assertExact(run(items, START + 30 * DAY, random), items);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aLabelThatARowLacksIsCountedAsLate(int seed) {
    Random random = new Random(seed);
    List<Item> items = items(random, 40_000);
    JoinRig rig = run(items, START, random);

    Map<String, String> rows = rows(rig);
    Set<String> missed = new HashSet<>();
    Map<String, String> expected = join(items);
    assertThat(rows).containsOnlyKeys(expected.keySet());
    expected.forEach(
        (event, label) -> missed.addAll(rows.get(event).equals(label) ? Set.of() : Set.of(label)));
    List<String> delayed =
        items.stream()
            .filter(item -> item.arrival() > item.time() + GRACE)
            .map(Item::json)
            .toList();
    assertThat(missed).isSubsetOf(delayed);
    assertThat(rig.counts().labels().figures().get("late"))
        .isBetween((long) missed.size(), (long) delayed.size());
  }

  @Test
  void labelsThatKeepComingHoldWindowsOpenHoweverFarTheyLag() {
    List<Item> items = new ArrayList<>();
    JoinRig rig = new JoinRig(MODEL, START);
    for (int second = 0; second < 100; second++) {
      items.add(new Item(2 * second, false, second, rig.now, 0, rig.now));
      items.add(new Item(2 * second + 1, true, second - 60, rig.now - 59_000, 0, rig.now));
      items.subList(2 * second, items.size()).forEach(item -> append(rig, item));
      rig.run(4, 250);
    }
    assertThat(rig.rows).hasSizeBetween(20, 30);
    rig.run(25, 2000);
    assertExact(rig, items);
  }

  @Test
  void aModelThatReturnsHasLostNothing() {
    List<Item> items = items(new Random(1), 0);
    JoinRig rig = new JoinRig(MODEL, START + DAY);
    items.forEach(item -> append(rig, item));
    for (JoinRig.Task task : rig.tasks.subList(0, JoinRig.EVENT_PARTITIONS)) {
      task.inputs.forEach(input -> task.read(input, 30));
      task.commit();
    }
    rig.restart(false);
    rig.run(5, 1000);
    assertThat(rig.rows).isEmpty();
    rig.restart(true);
    rig.run(10, 1000);
    assertExact(rig, items);
  }

  @Test
  void aTruncatedPartitionShowsInTheCounts() {
    JoinRig rig = new JoinRig(MODEL, START + DAY);
    items(new Random(1), 0).forEach(item -> append(rig, item));
    rig.run(5, 1000);
    assertThat(rig.counts().stoppedPartition()).isNull();
    List<Record<byte[], byte[]>> labels = rig.log(new TopicPartition("labels", 0));
    labels.subList(5, labels.size()).clear();
    rig.restart(true);
    rig.run(2, 1000);
    assertThat(rig.counts().stoppedPartition()).startsWith("labels-0: the partition was truncated");
  }

  @Test
  void aPunctuationClosesOneBatch() {
    JoinRig rig = new JoinRig(MODEL, START + DAY);
    IntStream.range(0, 5000).forEach(i -> append(rig, new Item(i, false, 1, START, 0, START)));
    int before = 0;
    for (int step = 0; step < 10; step++) {
      rig.run(1, 1000);
      assertThat(rig.rows.size() - before).isLessThanOrEqualTo(2000);
      before = rig.rows.size();
    }
    assertThat(rig.rows).hasSize(5000);
  }

  /**
   * Ids recur, times tie and lie on the windows' edges, and labels come before their events. Some
   * seeds leave a partition, or the labels' second half, silent.
   */
  private static List<Item> items(Random random, int lateness) {
    List<Item> items = new ArrayList<>();
    int[] partitions = {
      1 + random.nextInt(JoinRig.EVENT_PARTITIONS), 1 + random.nextInt(JoinRig.LABEL_PARTITIONS)
    };
    int[] seconds = {SPAN / 1000, SPAN / (random.nextBoolean() ? 1000 : 2000)};
    int ids = 3 + random.nextInt(30);
    for (int number = 0; number < 300; number++) {
      int side = random.nextInt(2);
      long time = START + 1000L * random.nextInt(seconds[side]);
      int delay = random.nextInt(GRACE) + (side == 1 && random.nextInt(4) == 0 ? lateness : 0);
      items.add(
          new Item(
              number,
              side == 1,
              random.nextInt(ids),
              time,
              random.nextInt(partitions[side]),
              time + delay));
    }
    items.sort(Comparator.comparingLong(Item::arrival));
    return items;
  }

  private static JoinRig run(List<Item> items, long start, Random random) {
    JoinRig rig = new JoinRig(MODEL, start);
    Deque<Item> unsent = new ArrayDeque<>(items);
    TopicPartition stalled = null;
    for (int step = 0; step < 1500 || !unsent.isEmpty(); step++) {
      rig.now += random.nextInt(500) == 0 ? 30_000 : random.nextInt(200);
      while (!unsent.isEmpty() && unsent.peek().arrival() <= rig.now) {
        append(rig, unsent.remove());
      }
      JoinRig.Task task = rig.tasks.get(random.nextInt(rig.tasks.size()));
      TopicPartition input = task.inputs.get(random.nextInt(task.inputs.size()));
      if (step % 300 == 0) {
        stalled = input;
      }
      task.read(
          input, input.equals(stalled) ? 0 : random.nextInt(task.inputs.size() == 1 ? 30 : 4));
      task.stage.punctuate();
      int fate = random.nextInt(300);
      if (fate == 0) {
        task.rewind();
      } else if (fate < 8) {
        task.abort();
      } else if (fate < 150) {
        task.commit();
      }
    }
    rig.run(25, 2000);
    return rig;
  }

  private static void append(JoinRig rig, Item item) {
    // Odd partitions have no timestamps to vouch for their times.
    long timestamp = item.partition() % 2 == 0 ? item.arrival() : 0;
    rig.log(new TopicPartition(item.isLabel() ? "labels" : "events", item.partition()))
        .add(new Record<>(null, item.json().getBytes(UTF_8), timestamp));
  }

  private static void assertExact(JoinRig rig, List<Item> items) {
    Map<String, String> expected = join(items);
    assertThat(rows(rig)).isEqualTo(expected);
    assertThat(rig.rejected).isEmpty();
    List<Item> labels = items.stream().filter(Item::isLabel).toList();
    long unmatched =
        labels.stream()
            .filter(label -> items.stream().noneMatch(e -> !e.isLabel() && label.labels(e)))
            .count();
    LabelCounts counts = rig.counts().labels();
    assertThat(counts.figures())
        .isEqualTo(
            Map.of(
                "read", (long) labels.size(), "late", 0L, "unmatched", unmatched, "rejected", 0L));
    assertThat(counts.pending()).isZero();
    assertThat(counts.labelled())
        .isEqualTo(expected.values().stream().filter(label -> !label.isEmpty()).count());

    rig.run(40, 2000);
    long written = rig.written;
    rig.run(10, 2000);
    assertThat(rig.written).as("records written while idle").isEqualTo(written);
    for (JoinRig.Task task : rig.tasks) {
      assertThat(task.stage.isIdle()).isTrue();
      assertThat(task.stage.stored()).hasSizeLessThan(12);
    }
  }

  /** Each event with its label, or with empty text. The items are in the order of their offsets. */
  private static Map<String, String> join(List<Item> items) {
    Comparator<Item> earliest =
        Comparator.comparingLong(Item::time)
            .thenComparingInt(Item::partition)
            .thenComparingInt(items::indexOf);
    return items.stream()
        .filter(item -> !item.isLabel())
        .collect(
            Collectors.toMap(
                Item::json,
                event ->
                    items.stream()
                        .filter(label -> label.labels(event))
                        .min(earliest)
                        .map(Item::json)
                        .orElse("")));
  }

  /** It fails if an event has two rows. */
  private static Map<String, String> rows(JoinRig rig) {
    return rig.rows.stream()
        .collect(
            Collectors.toMap(
                row -> new String(row.value().value(), UTF_8), JoinPropertyTest::labelOf));
  }

  private static String labelOf(Record<byte[], RoutedValue> row) {
    Header label = row.headers().lastHeader("gramstream.label");
    return label == null
        ? ""
        : UTF_8.decode(JoinCodecs.CONTENT.read(label.value()).getValue()).toString();
  }
}
