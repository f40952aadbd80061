package io.gramstream.client;

import static io.gramstream.client.PublishedFits.assertFails;
import static io.gramstream.client.PublishedFits.record;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.client.PredictionException.Reason;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.Topics;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MultinomialFitTest {
  /** A record of the topic; a tombstone if it has no fit. */
  private record Entry(String key, long time, FittedModel fit) {}

  private final List<FittedModel> updates = new ArrayList<>();
  private final List<FittedModel> removals = new ArrayList<>();
  private FitTable table = new FitTable();
  private FitUpdater updater = new FitUpdater(table, updates::add, removals::add);

  /** The classes of one version. Each has the version as its intercept, and the slope k. */
  private static List<FittedModel> classes(long version, boolean pinned, List<String> levels) {
    String stated = levels.stream().collect(Collectors.joining("\", \"", "[\"", "\"]"));
    List<FittedModel> fits = new ArrayList<>();
    for (String level : levels) {
      CoefficientsRecord record =
          record(
              "classes(y, " + stated + ") ~ x", (double) version, Map.of("x", 1.0 * fits.size()));
      record.setFamily("multinomial");
      record.setTarget("y=" + level);
      record.setVersion(version);
      record.setExtensions(pinned ? Map.of("pin", "{}") : null);
      fits.add(FittedModel.of(record));
    }
    return fits;
  }

  private static List<FittedModel> classes(long version, String... levels) {
    return classes(version, false, List.of(levels));
  }

  private static String key(FittedModel fit) {
    return Topics.key("m", List.of(), fit.target());
  }

  private void put(FittedModel fit) {
    updater.put(key(fit), 0, 0, fit);
  }

  @Test
  void theProbabilitiesAreTheSoftmaxOfTheLinks() {
    List<FittedModel> parts = classes(1, "a", "b", "c");
    FittedModel fit = FittedModel.ofClasses(List.of(parts.get(2), parts.get(0), parts.get(1)));
    Map<String, Double> event = Map.of("x", Math.log(2));
    assertThat(fit.probabilities(event).keySet()).containsExactly("a", "b", "c");
    assertThat(fit.probabilities(event).get("b")).isCloseTo(2 / 7.0, within(1e-15));
    assertThat(fit.forClass("c").predict(event)).isCloseTo(4 / 7.0, within(1e-15));
    assertThat(fit.forClass("b").link(event)).isEqualTo(1 + Math.log(2));
    assertThat(Stream.of(1, 0, -1).map(x -> fit.predictClass(Map.of("x", x))))
        .containsExactly("c", "a", "a");
    assertThat(fit.probabilities(Map.of("x", 1e6)).values()).containsExactly(0.0, 0.0, 1.0);
    assertFails(() -> fit.probabilities(Map.of()), Reason.MISSING_VALUE, "'x'");
  }

  @Test
  void nothingButAWholeFitGivesAProbability() {
    List<FittedModel> parts = classes(1, "a", "b");
    Map<String, ?> event = Map.of("x", 1);
    assertThatThrownBy(() -> parts.get(0).predict(event)).hasMessageContaining("ofClasses");
    assertThatThrownBy(() -> FittedModel.ofClasses(parts).predict(event))
        .hasMessageContaining("use probabilities");
    assertThatThrownBy(() -> FittedModel.ofClasses(parts.subList(0, 1)))
        .hasMessageContaining("'b' is missing");
    assertThatThrownBy(
            () -> FittedModel.ofClasses(List.of(parts.get(0), classes(2, "a", "b").get(1))))
        .hasMessageContaining("different fits");
  }

  @Test
  void aClassThatHasGoneLeavesTheOldFitUntilTheNewOneIsWhole() {
    classes(1, "a", "b", "c").forEach(this::put);
    List<FittedModel> next = classes(2, "a", "b");
    updater.remove("m/y%3Dc", 0, 0);
    put(next.get(0));
    assertThat(table.current().find(Map.of(), "y=c").predict(Map.of("x", 0))).isEqualTo(1 / 3.0);
    assertThat(updater.hasSettled()).isFalse();
    put(next.get(1));
    assertThat(updater.hasSettled()).isTrue();
    assertFails(() -> table.current().find(Map.of(), "y=c"), Reason.NO_FIT, "no class 'c'");
    assertThat(updates).extracting(FittedModel::version).containsExactly(1L, 2L);
    assertThat(removals).isEmpty();
  }

  @Test
  void aClassThatIsAlwaysAheadDoesNotHoldBackTheFit() {
    put(classes(1, "a", "b").get(0));
    for (int version = 1; version < 20; version++) {
      put(classes(version + 1, "a", "b").get(0));
      put(classes(version, "a", "b").get(1));
    }
    assertThat(updates).hasSize(19);
  }

  @Test
  void theFitOfAnEarlierFamilyTakesNoOtherWithIt() {
    classes(2, "a", "b").forEach(this::put);
    put(FittedModel.of(record("y ~ x", 0, Map.of())));
    updater.remove("m/y", 0, 0);
    table.refreshNewest();
    assertThat(table.current().find(Map.of(), null).classes()).containsExactly("a", "b");
  }

  /** Classes come and go, pins go back, and each key is read at its own pace, or was compacted. */
  @Test
  void everyOrderOfArrivalEndsAtTheLastFitAndMixesNone() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      Map<String, Deque<Entry>> topic = new TreeMap<>();
      List<List<String>> levelsByVersion = new ArrayList<>();
      List<FittedModel> served = List.of();
      for (long time = 0; time < 14; time++) {
        List<FittedModel> next = nextFit(random, levelsByVersion);
        List<String> keys = next.stream().map(MultinomialFitTest::key).toList();
        for (FittedModel fit : Stream.concat(next.stream(), served.stream()).toList()) {
          if (next.contains(fit) || !keys.contains(key(fit))) {
            topic
                .computeIfAbsent(key(fit), unused -> new ArrayDeque<>())
                .add(new Entry(key(fit), time, next.contains(fit) ? fit : null));
          }
        }
        served = next;
      }
      read(new ArrayList<>(topic.values()), random);
      assertThat(table.all().stream().map(String::valueOf))
          .as("seed %d", seed)
          .containsExactlyElementsOf(
              served.isEmpty() ? List.of() : List.of(FittedModel.ofClasses(served).toString()));
    }
    assertThat(updates).hasSizeGreaterThan(500);
    for (FittedModel fit : updates) {
      assertThat(fit.classes().stream().map(level -> fit.forClass(level).intercept()))
          .containsOnly((double) fit.version());
    }
  }

  /** A new version, one of no class if it is withdrawn, or an earlier one. */
  private static List<FittedModel> nextFit(Random random, List<List<String>> levelsByVersion) {
    if (!levelsByVersion.isEmpty() && random.nextInt(3) == 0) {
      int version = random.nextInt(levelsByVersion.size());
      return classes(version + 1, random.nextBoolean(), levelsByVersion.get(version));
    }
    List<String> levels = Stream.of("a", "b", "c").filter(c -> random.nextInt(3) > 0).toList();
    levelsByVersion.add(levels);
    return classes(levelsByVersion.size(), false, levels);
  }

  private void read(List<Deque<Entry>> partitions, Random random) {
    table = new FitTable();
    updater = new FitUpdater(table, updates::add, removals::add);
    while (!partitions.isEmpty()) {
      Deque<Entry> partition = partitions.get(random.nextInt(partitions.size()));
      Entry entry = partition.remove();
      if (!partition.isEmpty() && random.nextInt(5) == 0) {
        continue; // Compacted away.
      }
      if (entry.fit() == null) {
        updater.remove(entry.key(), 0, entry.time());
      } else {
        updater.put(entry.key(), 0, entry.time(), entry.fit());
      }
      table.refreshNewest();
      partitions.removeIf(Deque::isEmpty);
    }
  }
}
