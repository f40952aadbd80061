package io.gramstream.internal.topology;

import io.gramstream.internal.accumulate.Accumulator;
import io.gramstream.internal.events.Decoders;
import io.gramstream.internal.fit.Framing;
import io.gramstream.internal.fit.Publisher;
import io.gramstream.internal.merge.Merger;
import io.gramstream.internal.merge.Workers;
import io.gramstream.internal.model.LiveModels;
import io.gramstream.internal.model.Model;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.stage.Layout;
import io.gramstream.internal.stage.Outgoing;
import io.gramstream.internal.stage.StageProcessor;
import io.gramstream.internal.stage.StageServices;
import io.gramstream.schemas.Topics;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;

/** The service's topology. Its shape and its names are the same for every model file. */
public final class Topologies {
  private static final String DELTAS = "deltas";
  private static final Serde<byte[]> BYTES = Serdes.ByteArray();
  private static final Serde<String> TEXT = Serdes.String();

  private Topologies() {}

  /** The topic that Streams makes between the two stages. */
  public static String deltasTopic(String application) {
    return application + "-" + DELTAS + "-repartition";
  }

  /** The changelog of the accumulate stage. */
  public static String backlogTopic(String application) {
    return application + "-" + Accumulator.STORE + "-changelog";
  }

  /** The changelog of the merge stage. */
  public static String statisticsTopic(String application) {
    return application + "-" + Merger.STORE + "-changelog";
  }

  public static Topology build(
      ModelFile file,
      Layout layout,
      Decoders decoders,
      Framing framing,
      Workers workers,
      StageServices services) {
    Topics topics = new Topics(file.application());
    Map<String, List<Model>> inputs = LiveModels.byTopic(file);
    Publisher publisher = new Publisher(framing, layout.fitLimit());
    StreamsBuilder builder = new StreamsBuilder();

    // One source for all topics, so that adding a topic renumbers no task, and a request reaches
    // the task that holds its partition's rows. Streams would stop at a record without a timestamp;
    // it gets 0.
    KStream<byte[], Outgoing> accumulated =
        builder.stream(
                Stream.concat(
                        inputs.keySet().stream(), Stream.of(topics.commands(), topics.history()))
                    .toList(),
                Consumed.with(BYTES, BYTES)
                    .withTimestampExtractor((record, time) -> Math.max(0, record.timestamp()))
                    .withName("events"))
            .process(
                StageProcessor.<byte[], Outgoing>supplier(
                    Accumulator.STORE,
                    context ->
                        new Accumulator(context, topics, inputs, decoders, layout, services)),
                Named.as("accumulate"));
    write(accumulated, Outgoing.Route.REJECTED, BYTES, topics.rejected());

    KStream<String, Outgoing> merged =
        along(accumulated, Outgoing.Route.DELTA)
            .selectKey(
                (key, value) -> new String(key, StandardCharsets.UTF_8), Named.as("delta-key"))
            .repartition(
                Repartitioned.with(TEXT, BYTES)
                    .withName(DELTAS)
                    .withNumberOfPartitions(layout.mergePartitions())
                    .withStreamPartitioner(new BarriersToAll()))
            .process(
                StageProcessor.<String, Outgoing>supplier(
                    Merger.STORE,
                    context ->
                        new Merger(
                            context, file, layout.mergePartitions(), publisher, workers, services)),
                Named.as("merge"));
    write(merged, Outgoing.Route.PATH, TEXT, topics.paths());
    write(merged, Outgoing.Route.COEFFICIENTS, TEXT, topics.coefficients());
    write(merged, Outgoing.Route.REPLY, TEXT, topics.replies());
    return builder.build();
  }

  private static <K> void write(
      KStream<K, Outgoing> from, Outgoing.Route route, Serde<K> keys, String topic) {
    along(from, route).to(topic, Produced.with(keys, BYTES).withName(nameOf(route) + "-sink"));
  }

  private static <K> KStream<K, byte[]> along(KStream<K, Outgoing> from, Outgoing.Route route) {
    return from.filter((key, out) -> out.route() == route, Named.as("is-" + nameOf(route)))
        .mapValues(Outgoing::value, Named.as(nameOf(route) + "-bytes"));
  }

  private static String nameOf(Outgoing.Route route) {
    return route.name().toLowerCase(Locale.ROOT);
  }
}
