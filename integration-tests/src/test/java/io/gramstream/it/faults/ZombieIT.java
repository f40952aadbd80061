package io.gramstream.it.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.it.harness.Proxy;
import io.gramstream.records.Records;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * An instance that has lost its tasks unawares commits nothing, even if it has consumed nothing
 * since it restored them, so that Streams has no offsets for its transaction.
 */
@Tag("slow")
class ZombieIT {
  private static final String MODELS =
      "{application: %s, models: [{name: owed, topic: points, formula: y ~ x, min_rows: %d}]}";
  private static final int ROWS = 5;

  /** The proxy can see which request has the fit, and no record is consumed before that. */
  private static final String PROPERTIES =
      """
      compression.type=none
      main.consumer.fetch.min.bytes=1000000
      main.consumer.fetch.max.wait.ms=4000
      """;

  @AutoClose private final Site site = new Site("zombie");

  @Test
  void anOwedFitIsPublishedOnce() {
    storeRowsWithoutAFit();

    site.sandbox.write("kafka.properties", PROPERTIES);
    site.sandbox.write("models.yaml", MODELS.formatted(Site.APPLICATION, ROWS));
    Instance zombie = site.start("first");
    zombie.duringNext(ApiKeys.PRODUCE, "owed/y", () -> zombie.proxy.set(Proxy.Mode.BLACK_HOLE));
    site.start("second").awaitReady();
    site.awaitThat("the second instance's fit", () -> !versions().isEmpty());

    zombie.proxy.set(Proxy.Mode.FORWARD);
    site.awaitMembers(2);
    assertThat(versions()).containsExactly(1L);
  }

  private void storeRowsWithoutAFit() {
    site.sandbox.write("models.yaml", MODELS.formatted(Site.APPLICATION, ROWS + 1));
    site.kafka.createTopic("points", 1);
    for (int x = 0; x < ROWS; x++) {
      String event = "{\"x\": %d, \"y\": %d}".formatted(x, x * x);
      var unused = site.kafka.send(new ProducerRecord<>("points", event.getBytes(UTF_8)));
    }
    Instance first = site.start("first").awaitReady();
    site.awaitThat("the merge of the rows", this::hasStoredTheRows);
    first.stop();
  }

  private boolean hasStoredTheRows() {
    return site.kafka.read(Site.APPLICATION + "-statistics-changelog").stream()
        .filter(entry -> new String(entry.key(), UTF_8).equals("head/owed/"))
        .anyMatch(entry -> StoredValueCodec.GROUP_HEAD.read(entry.value()).getRows() == ROWS);
  }

  private List<Long> versions() {
    return site.kafka.read(Site.APPLICATION + ".paths").stream()
        .map(entry -> Records.readPath(entry.value()).getVersion())
        .toList();
  }
}
