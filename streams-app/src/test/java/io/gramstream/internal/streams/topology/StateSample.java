package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.stage.RoutedValue;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.streams.processor.api.Record;

/**
 * An application of one model, stopped in mid-stream, as a release has left it in its topics.
 *
 * @param models the model file
 * @param sent how many of the release's events it has had
 * @param state the records of its changelogs and own topics, and the deltas on their way
 * @param output what that release went on to write
 */
record StateSample(
    String models, int sent, Rig.Position position, List<Entry> state, List<Entry> output) {
  /** A folder of samples for each release. */
  static final Path RELEASES = Path.of("..", "compatibility");

  static final String EVENTS = "events.jsonl.gz";
  static final ObjectMapper JSON = new ObjectMapper();

  /** The partition of an event that a backfill adds. */
  static final int ARCHIVED = -1;

  /** A record. Its topic is named without the application. */
  @SuppressWarnings("ArrayRecordComponent") // Kafka's own type for a value; never compared.
  record Entry(String topic, int partition, String key, Map<String, String> headers, byte[] value) {
    Entry(String topic, int partition, String key, byte[] value) {
      this(topic, partition, key, Map.of(), value);
    }
  }

  static byte[] unzip(Path file) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return in.readAllBytes();
    }
  }

  static StateSample read(Path file) throws IOException {
    return JSON.readValue(unzip(file), StateSample.class);
  }

  static List<String> events(Path release) throws IOException {
    return new String(unzip(release.resolve(EVENTS)), UTF_8).lines().toList();
  }

  /** Each event starts with its partition. */
  static int partition(String event) {
    return Integer.parseInt(event.substring("{\"p\":".length(), event.indexOf(',')));
  }

  static List<Entry> in(String topic, List<Entry> entries) {
    return entries.stream().filter(entry -> entry.topic().equals(topic)).toList();
  }

  ModelConfig model() {
    return ModelFile.parse(models, "sample").models().get(0);
  }

  /** Today's stages on this state. */
  Rig open() {
    Rig rig = new Rig(models, position.offsets().size());
    rig.moveTo(position);
    for (int partition = 0; partition < rig.partitions.size(); partition++) {
      rig.partitions.get(partition).restore(changelog("backlog-changelog", partition));
    }
    rig.merge.restore(changelog("statistics-changelog", 0));
    in("deltas-repartition", state)
        .forEach(delta -> rig.deltas.add(new Record<>(delta.key(), delta.value(), position.now())));
    return rig;
  }

  /** Finishes the open request, sends the other events, and asks for a last fit. */
  void carryOn(Rig rig, List<String> events) {
    rig.run(100);
    events.subList(sent, events.size()).forEach(event -> rig.send(partition(event), event));
    for (int partition = 0; partition < rig.partitions.size(); partition++) {
      rig.request(partition, "{\"model\":\"m\",\"copies\":2}");
    }
    rig.run(100);
  }

  /** What a rig has written for others to read. */
  static List<Entry> output(Rig rig) {
    List<Entry> output = new ArrayList<>();
    rig.published.forEach(record -> output.add(entry(record.key(), record)));
    rig.rejected.forEach(record -> output.add(entry(new String(record.key(), UTF_8), record)));
    return output;
  }

  private static Entry entry(String key, Record<?, RoutedValue> record) {
    Map<String, String> headers = new TreeMap<>();
    record
        .headers()
        .forEach(header -> headers.put(header.key(), new String(header.value(), UTF_8)));
    String topic =
        switch (record.value().route()) {
          case PATH -> "paths";
          case COEFFICIENTS -> "coefficients";
          case REPLY -> "replies";
          case REJECTED -> "rejected";
          case COUNTS -> "event-counts";
          case DELTA -> "deltas-repartition";
          case JOIN -> "join-repartition";
          case PINNED -> "pinned";
          case JOINED -> record.value().topic().replaceFirst("^[^.]*\\.", "");
        };
    return new Entry(topic, 0, key, headers, record.value().value());
  }

  private Map<String, byte[]> changelog(String topic, int partition) {
    return in(topic, state).stream()
        .filter(entry -> entry.partition() == partition)
        .collect(Collectors.toMap(Entry::key, Entry::value));
  }
}
