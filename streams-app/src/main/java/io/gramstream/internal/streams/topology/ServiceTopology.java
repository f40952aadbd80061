package io.gramstream.internal.streams.topology;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.streams.join.Joiner;
import io.gramstream.internal.streams.join.Rekeyer;
import io.gramstream.internal.streams.merge.FitExecutor;
import io.gramstream.internal.streams.merge.Merger;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.StageProcessor;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.state.StageStores;
import io.gramstream.schemas.Topics;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.StoreBuilder;

/**
 * The service's topology. Its shape and its names are the same for every model file, but for its
 * input topics, and the join that models with labels add to it.
 */
public final class ServiceTopology {
  private static final String DELTAS = "deltas";
  private static final String JOIN = "join";
  private static final Serde<byte[]> BYTES = Serdes.ByteArray();
  private static final Serde<String> TEXT = Serdes.String();

  private ServiceTopology() {}

  /** The repartition topic between the two stages. */
  public static String deltasTopic(String application) {
    return application + "-" + DELTAS + "-repartition";
  }

  /** The repartition topic in front of the join, which only models with labels have. */
  public static String joinTopic(String application) {
    return application + "-" + JOIN + "-repartition";
  }

  /** The changelog of the pre-aggregation stage. */
  public static String backlogTopic(String application) {
    return application + "-" + PreAggregator.STORE + "-changelog";
  }

  /** The changelog of the merge stage. */
  public static String statisticsTopic(String application) {
    return application + "-" + Merger.STORE + "-changelog";
  }

  public static Topology build(
      ModelFile file,
      Set<String> inputs,
      TopicLayout layout,
      OutputFormat format,
      FitExecutor executor,
      StageServices services) {
    Topics topics = new Topics(file.application());
    FitEncoder encoder = new FitEncoder(format, layout.fitLimit());
    StreamsBuilder builder = new StreamsBuilder();

    // One source for all topics, so that adding a topic renumbers no task, and a request reaches
    // the task that holds its partition's rows. Streams would stop at a record without a timestamp;
    // it gets 0.
    KStream<byte[], byte[]> events =
        builder.stream(
            Stream.concat(inputs.stream(), Stream.of(topics.commands(), topics.history())).toList(),
            Consumed.with(BYTES, BYTES)
                .withTimestampExtractor((record, time) -> Math.max(0, record.timestamp()))
                .withName("events"));
    StoreBuilder<?> backlog = StageStores.named(PreAggregator.STORE);
    KStream<byte[], RoutedValue> preAggregated =
        events.process(
            StageProcessor.<byte[], RoutedValue>supplier(
                backlog, context -> PreAggregator.start(context, topics, layout, services)),
            Named.as("accumulate"));
    write(preAggregated, RoutedValue.Route.REJECTED, BYTES, topics.rejected());

    KStream<String, RoutedValue> merged =
        route(preAggregated, RoutedValue.Route.DELTA, nameOf(RoutedValue.Route.DELTA))
            .selectKey(
                (key, value) -> new String(key, StandardCharsets.UTF_8), Named.as("delta-key"))
            .repartition(
                Repartitioned.with(TEXT, BYTES)
                    .withName(DELTAS)
                    .withNumberOfPartitions(layout.mergePartitions())
                    .withStreamPartitioner(new DeltaPartitioner()))
            .process(
                StageProcessor.<String, RoutedValue>supplier(
                    StageStores.named(Merger.STORE),
                    context ->
                        new Merger(
                            context,
                            file.output(),
                            layout.mergePartitions(),
                            encoder,
                            executor,
                            services)),
                Named.as("merge"));
    write(merged, RoutedValue.Route.PATH, TEXT, topics.paths());
    write(merged, RoutedValue.Route.COEFFICIENTS, TEXT, topics.coefficients());
    write(merged, RoutedValue.Route.REPLY, TEXT, topics.replies());
    if (layout.publishesPinned()) {
      write(merged, RoutedValue.Route.PINNED, TEXT, topics.pinned());
    }
    if (layout.publishesCounts()) {
      write(preAggregated, RoutedValue.Route.COUNTS, "input-counts", BYTES, topics.eventCounts());
      write(merged, RoutedValue.Route.COUNTS, "merge-counts", TEXT, topics.eventCounts());
    }
    // Last, so that the join's tasks are numbered after the others.
    if (layout.hasJoin()) {
      KStream<byte[], RoutedValue> rekeyed =
          events.process(
              StageProcessor.<byte[], RoutedValue>supplier(
                  backlog, context -> Rekeyer.start(context, topics, layout, services)),
              Named.as("rekey"));
      writeCounts(rekeyed, "rekey", topics, layout);
      writeCounts(join(rekeyed, layout, services), JOIN, topics, layout);
    }
    return builder.build();
  }

  /** Adds the join, which writes the topic that each model with labels reads. */
  private static KStream<byte[], RoutedValue> join(
      KStream<byte[], RoutedValue> rekeyed, TopicLayout layout, StageServices services) {
    KStream<byte[], RoutedValue> joined =
        route(rekeyed, RoutedValue.Route.JOIN, "keyed")
            .repartition(
                Repartitioned.with(BYTES, BYTES)
                    .withName(JOIN)
                    .withNumberOfPartitions(layout.mergePartitions())
                    .withStreamPartitioner(new JoinPartitioner()))
            .process(
                StageProcessor.<byte[], RoutedValue>supplier(
                    StageStores.named(Joiner.STORE),
                    context -> Joiner.start(context, layout, services)),
                Named.as("close-windows"));
    Serializer<RoutedValue> values = (topic, out) -> out.value();
    joined
        .filter((key, out) -> out.route() == RoutedValue.Route.JOINED, Named.as("is-joined"))
        .to(
            (key, out, record) -> out.topic(),
            Produced.with(
                    BYTES,
                    Serdes.serdeFrom(
                        values,
                        (topic, value) -> new RoutedValue(RoutedValue.Route.JOINED, value, topic)))
                .withName("joined-sink"));
    return joined;
  }

  /**
   * Writes the dead letters of a stage of the join, and its counts for the merge stage and the API.
   */
  private static void writeCounts(
      KStream<byte[], RoutedValue> from, String stage, Topics topics, TopicLayout layout) {
    write(from, RoutedValue.Route.REJECTED, stage + "-rejected", BYTES, topics.rejected());
    route(from, RoutedValue.Route.DELTA, stage + "-carrier")
        .selectKey(
            (key, value) -> new String(key, StandardCharsets.UTF_8),
            Named.as(stage + "-carrier-key"))
        .to(
            deltasTopic(topics.application()),
            Produced.with(TEXT, BYTES)
                .withStreamPartitioner(new DeltaPartitioner())
                .withName(stage + "-carrier-sink"));
    if (layout.publishesCounts()) {
      write(from, RoutedValue.Route.COUNTS, stage + "-counts", BYTES, topics.eventCounts());
    }
  }

  private static <K> void write(
      KStream<K, RoutedValue> from, RoutedValue.Route route, Serde<K> keys, String topic) {
    write(from, route, nameOf(route), keys, topic);
  }

  private static <K> void write(
      KStream<K, RoutedValue> from,
      RoutedValue.Route route,
      String name,
      Serde<K> keys,
      String topic) {
    route(from, route, name).to(topic, Produced.with(keys, BYTES).withName(name + "-sink"));
  }

  private static <K> KStream<K, byte[]> route(
      KStream<K, RoutedValue> from, RoutedValue.Route route, String name) {
    return from.filter((key, out) -> out.route() == route, Named.as("is-" + name))
        .mapValues(RoutedValue::value, Named.as(name + "-bytes"));
  }

  private static String nameOf(RoutedValue.Route route) {
    return route.name().toLowerCase(Locale.ROOT);
  }
}
