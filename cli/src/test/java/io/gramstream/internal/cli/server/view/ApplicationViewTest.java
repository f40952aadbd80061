package io.gramstream.internal.cli.server.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.LoadedFile;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class ApplicationViewTest {
  private static final long HOUR = 3_600_000;

  private final ModelFile file =
      ModelFile.parse(
          "models: [{name: m, formula: y ~ x, group_by: [g]}, {name: m2, formula: y ~ x, group_by: [g]}]",
          "test");
  private final ModelConfig model = file.model("m");
  private final FitIndex index = new FitIndex();
  private long now = 100 * HOUR;

  private static ConsumerRecord<byte[], byte[]> record(
      int partition, long time, String key, byte[] value) {
    return new ConsumerRecord<>(
        "t",
        partition,
        0,
        time,
        TimestampType.CREATE_TIME,
        0,
        0,
        key.getBytes(UTF_8),
        value,
        new RecordHeaders(),
        Optional.empty());
  }

  private void publish(
      int partition, long time, String name, String group, long rows, Double error) {
    CoefficientsRecord fit =
        new CoefficientsRecord(
            name,
            Map.of("g", group),
            "y",
            1L,
            "gaussian",
            true,
            rows,
            time,
            error,
            rows,
            "y ~ x",
            null,
            "skip",
            0.0,
            0.0,
            Map.of(),
            List.of(),
            null);
    index.accept(record(partition, time, name + "/" + group + "/y", Records.toAvro(fit)));
  }

  private List<String> groups(FitIndex.SortOrder order) {
    return index.search(model, "", order).stream().map(fit -> fit.group().get(0)).toList();
  }

  @Test
  void ordersAndSumsTheFitsOfOneModel() {
    publish(0, 3, "m", "a", 10, null);
    publish(0, 2, "m", "b", 30, 1.0);
    publish(0, 1, "m", "c", 10, 5.0);
    publish(0, 9, "m2", "a", 99, 9.0);

    assertThat(index.totals(model))
        .extracting(
            ModelTotals::fits, ModelTotals::rows, ModelTotals::fittedAt, ModelTotals::forwardError)
        .containsExactly(3, 50L, 3L, 2.0);
    assertThat(groups(FitIndex.SortOrder.ROWS)).containsExactly("b", "a", "c");
    assertThat(groups(FitIndex.SortOrder.AGE)).containsExactly("c", "b", "a");
    assertThat(groups(FitIndex.SortOrder.ERROR)).containsExactly("c", "b", "a");
  }

  @Test
  void anOlderRecordInAnotherPartitionDoesNotReplaceAFit() {
    publish(1, 5, "m", "a", 20, null);
    publish(0, 3, "m", "a", 10, null);
    index.accept(record(0, 4, "m/a/y", null));
    assertThat(index.totals(model).rows()).isEqualTo(20);

    index.accept(record(1, 4, "m/a/y", null));
    assertThat(index.of(model)).isEmpty();
  }

  @Test
  void theClassesOfAVersionAreOneFit() {
    ModelConfig classes =
        ModelFile.parse("models: [{name: c, formula: y ~ x, family: multinomial}]", "test")
            .model("c");
    publishClass("a", 1);
    assertThat(index.of(classes)).isEmpty();
    publishClass("b", 1);
    publishClass("b", 2);
    assertThat(index.find(classes, List.of(), "y").classes().values())
        .extracting(FitSummary::version)
        .containsExactly(1L, 1L);
    publishClass("a", 2);
    assertThat(index.totals(classes))
        .extracting(ModelTotals::fits, ModelTotals::rows)
        .containsExactly(1, 20L);
    index.accept(record(0, 3, "c/y%3Da", null));
    index.accept(record(0, 3, "c/y%3Db", null));
    assertThat(index.of(classes)).isEmpty();
  }

  private void publishClass(String level, long version) {
    CoefficientsRecord fit =
        new CoefficientsRecord(
            "c",
            Map.of(),
            "y=" + level,
            version,
            "multinomial",
            true,
            10 * version,
            version,
            null,
            null,
            "classes(y, [\"a\", \"b\"]) ~ x",
            null,
            "skip",
            0.0,
            0.0,
            Map.of(),
            List.of(),
            null);
    index.accept(record(0, version, "c/y%3D" + level, Records.toAvro(fit)));
  }

  @Test
  void deadLettersCountForADay() {
    Generation model = Catalog.of(new LoadedFile("", file, null)).running().get(0);
    RecentDeadLetters rejections = new RecentDeadLetters(() -> now);
    for (int i = 0; i < 60; i++) {
      ConsumerRecord<byte[], byte[]> record =
          record(0, now - (i < 20 ? 23 * HOUR : 0), "", new byte[5000]);
      Map.of("model", "m", "partition", "0", "offset", "" + i)
          .forEach((name, value) -> record.headers().add(name, value.getBytes(UTF_8)));
      rejections.accept(record);
    }
    assertThat(rejections.count(model)).isEqualTo(60);
    assertThat(rejections.newest(model)).hasSize(50);
    assertThat(rejections.newest(model).get(0).offset()).isEqualTo(59);
    assertThat(rejections.newest(model).get(0).value()).hasSize(1001);

    now += 2 * HOUR;
    assertThat(rejections.count(model)).isEqualTo(40);
    assertThat(rejections.newest(model)).hasSize(40);
  }
}
