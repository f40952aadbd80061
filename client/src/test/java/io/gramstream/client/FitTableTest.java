package io.gramstream.client;

import static io.gramstream.client.PublishedFits.assertFails;
import static io.gramstream.client.PublishedFits.record;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.gramstream.client.PredictionException.Reason;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.Topics;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.util.Utf8;
import org.junit.jupiter.api.Test;

class FitTableTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final FitTable table = new FitTable();

  private void publish(
      Map<String, String> group, int partition, long time, CoefficientsRecord record) {
    record.setGroup(group);
    record.setFittedAt(time);
    table.put(
        Topics.key("m", group.values(), record.getTarget()),
        partition,
        time,
        FittedModel.of(record));
  }

  private double predict(Map<String, ?> event) {
    return table.current().find(event, null).predict(event);
  }

  @Test
  void aPinOfAnOldFitWinsAfterItsKeyHasMoved() {
    publish(Map.of(), 0, 20, record("y ~ 1", 2, Map.of()));
    CoefficientsRecord old = record("y ~ 1", 1, Map.of());
    old.setFittedAt(10L);
    table.put("m/y", 1, 30, FittedModel.of(old));
    assertThat(predict(Map.of())).isEqualTo(1);
  }

  @Test
  void aGroupIsSpelledAsTheServiceSpellsIt() {
    publish(Map.of("g", "7"), 0, 1, record("y ~ 1", 7, Map.of()));
    assertThat(Stream.<Object>of(7, 7.0, "7.0 ").map(g -> predict(Map.of("g", g))))
        .containsOnly(7.0);
    assertFails(() -> predict(Map.of("g", 8)), Reason.NO_FIT, "for the group '8'");
    assertFails(() -> predict(Map.of()), Reason.MISSING_VALUE, "'g'");
  }

  @Test
  void oneOfSeveralTargetsMustBeNamedEvenBeforeTheOthersCome() {
    publish(Map.of(), 0, 1, record("y + z ~ 1", 1, Map.of()));
    GroupIndex index = table.current();
    assertThat(index.find(Map.of(), "y").intercept()).isEqualTo(1);
    assertFails(() -> index.find(Map.of(), "z"), Reason.NO_FIT, "no fit of 'z'");
    assertThatThrownBy(() -> predict(Map.of())).hasMessage("name a target; the model has y, z");
    assertThatThrownBy(() -> index.find(Map.of(), "w")).hasMessageContaining("no target 'w'");
  }

  @Test
  void theNewestFitWinsAcrossPartitionsAndRedefinitions() {
    publish(Map.of("g", "a"), 1, 20, record("y ~ 1", 2, Map.of()));
    publish(Map.of("g", "a"), 0, 10, record("y ~ 1", 1, Map.of()));
    publish(Map.of(), 0, 5, record("y ~ 1", 9, Map.of()));
    assertThat(predict(Map.of("g", "a"))).isEqualTo(2);
    publish(Map.of("h", "a"), 1, 30, record("y ~ 1", 3, Map.of()));
    assertThat(predict(Map.of("h", "a"))).isEqualTo(3);
    table.remove("m/a/y");
    table.refreshNewest();
    assertThat(predict(Map.of())).isEqualTo(9);
    table.remove("m/y");
    table.refreshNewest();
    assertThat(table.all()).isEmpty();
    assertThat(table.newest()).isEmpty();
  }

  @Test
  void readersSeeWholeFitsInOrderWhileTheyAreReplaced() {
    int last = 5000;
    publish(Map.of(), 0, 0, record("y ~ x + factor(f)", 0, Map.of()));
    List<CompletableFuture<Void>> readers = new ArrayList<>();
    for (int r = 1; r <= 3; r++) {
      int x = r;
      Runnable reader =
          () -> {
            for (double seen = 0; seen < last; ) {
              // Version v predicts v * (1001 + x), which no mix of versions or of events does.
              double version = predict(Map.of("x", x, "f", "a")) / (1001 + x);
              assertThat(version).isEqualTo(Math.rint(version)).isGreaterThanOrEqualTo(seen);
              seen = version;
            }
          };
      readers.add(CompletableFuture.runAsync(reader, job -> new Thread(job).start()));
    }
    for (int v = 1; v <= last; v++) {
      publish(
          Map.of(), 0, v, record("y ~ x + factor(f)", v, Map.of("x", 1.0 * v, "f=a", 1000.0 * v)));
    }
    readers.forEach(CompletableFuture::join);
  }

  @Test
  void predictingAllocatesNothing() {
    String formula =
        "y ~ log(x) * factor(f) + factor(n) + factor(hour(t)) + weekday(t) + hash(f,5000) + bs(x,knots=[0,1,3]) + vector(v,2) + sparse(s)";
    publish(
        Map.of("g", "4321"),
        0,
        1,
        record(formula, 0, Map.of("f=a", 1.0, "s[k]", 1.0, "v[1]", 1.0)));
    Map<String, Object> map =
        Map.of(
            "g",
            4321,
            "x",
            2.0,
            "f",
            "a",
            "n",
            9999L,
            "t",
            1_700_000_000_000L,
            "v",
            new double[] {1, 2},
            "s",
            new HashMap<>(Map.of("k", 4.0)));
    GenericData.Record avro =
        new GenericData.Record(
            SchemaBuilder.record("E")
                .fields()
                .requiredInt("g")
                .optionalDouble("x")
                .requiredString("f")
                .optionalLong("n")
                .requiredLong("t")
                .name("v")
                .type()
                .array()
                .items()
                .doubleType()
                .noDefault()
                .name("s")
                .type()
                .map()
                .values()
                .doubleType()
                .noDefault()
                .endRecord());
    map.forEach(avro::put);
    avro.put("f", new Utf8("a"));
    avro.put("v", List.of(1.0, 2.0));
    GroupIndex index = table.current();
    for (Object event : List.of(map, avro)) {
      double sum = index.find(event, null).score(event, false);
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (int i = 1; i < 10_000; i++) {
        sum += index.find(event, null).score(event, false);
      }
      long bytes = THREADS.getCurrentThreadAllocatedBytes() - before;
      assertThat(sum).isEqualTo(70_000);
      assertThat(bytes).as("bytes in 10,000 calls; one object takes 16").isLessThan(10_000);
    }
  }

  @Test
  void aHundredThousandGroupsOfTwentyFeaturesTakeUnderAKilobyteEach() {
    Map<String, Double> coefficients = new HashMap<>();
    IntStream.range(0, 20).forEach(j -> coefficients.put("x" + j, 1.0));
    String formula = "y ~ " + String.join(" + ", coefficients.keySet());
    long before = usedHeap();
    for (int g = 0; g < 100_000; g++) {
      publish(Map.of("g", "" + g), 0, g, record(formula, g, coefficients));
    }
    Map<String, Object> event = new HashMap<>(coefficients);
    for (int g = 0; g < 100_000; g++) {
      event.put("g", g);
      assertThat(predict(event)).isEqualTo(g + 20);
    }
    assertThat(usedHeap() - before).isLessThan(100_000 * 1024L);
    assertThat(table.all()).hasSize(100_000);
  }

  private static long usedHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
