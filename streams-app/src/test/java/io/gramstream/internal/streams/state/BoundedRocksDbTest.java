package io.gramstream.internal.streams.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BoundedRocksDbTest {
  private static final long BUDGET = 9 << 20;

  @Test
  void oneStoresWritesAreChargedToTheCacheOfAll(@TempDir Path folder) {
    StreamsBuilder builder = new StreamsBuilder();
    for (String name : List.of("busy", "idle")) {
      builder.table(name, Consumed.with(Serdes.String(), Serdes.String()), Materialized.as(name));
    }
    Properties properties = new Properties();
    properties.setProperty("state.dir", folder.toString());
    properties.setProperty("rocksdb.config.setter", BoundedRocksDb.class.getName());
    properties.setProperty(BoundedRocksDb.BYTES_CONFIG, String.valueOf(BUDGET));
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), properties)) {
      driver
          .createInputTopic("busy", new StringSerializer(), new StringSerializer())
          .pipeInput("key", "x".repeat(2 << 20));
      assertThat(metric(driver, "block-cache-capacity")).containsExactly(BUDGET, BUDGET);
      assertThat(metric(driver, "block-cache-usage"))
          .hasSize(2)
          .allSatisfy(used -> assertThat(used).isBetween(2L << 20, BUDGET));
    }
  }

  private static List<Long> metric(TopologyTestDriver driver, String name) {
    List<Long> values = new ArrayList<>();
    driver
        .metrics()
        .forEach(
            (key, metric) -> {
              if (key.name().equals(name)) {
                values.add(((Number) metric.metricValue()).longValue());
              }
            });
    return values;
  }
}
