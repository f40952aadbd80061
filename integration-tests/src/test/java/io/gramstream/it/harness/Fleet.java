package io.gramstream.it.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.StringSerializer;
import org.awaitility.core.ConditionTimeoutException;

/**
 * An application whose topics, models and instances change. Each model reads the topic of its own
 * name, which is given here without the application's prefix.
 */
public final class Fleet implements AutoCloseable {
  public final String application = "fleet-" + UUID.randomUUID();
  public final Sandbox sandbox = new Sandbox();

  private final Kafka kafka;
  private final String address;
  private final Random random = new Random(1);
  private final Map<String, List<double[]>> rows = new HashMap<>();
  private String models = "";
  private String httpPort = "off";

  public Fleet(Kafka kafka) {
    this(kafka, kafka.address());
  }

  /** Its instances reach the broker by this address. */
  public Fleet(Kafka kafka, String address) {
    this.kafka = kafka;
    this.address = address;
  }

  public String topic(String model) {
    return application + "." + model;
  }

  public int partitions(String topic) {
    var topics = Kafka.result(kafka.admin().describeTopics(List.of(topic)).allTopicNames());
    return topics.get(topic).partitions().size();
  }

  public void grow(String model, int partitions) {
    var growth = Map.of(topic(model), NewPartitions.increaseTo(partitions));
    Kafka.result(kafka.admin().createPartitions(growth).all());
    awaitThat(() -> partitions(topic(model)) == partitions);
  }

  /** Writes so many events to each partition, and expects the model to count them. */
  public void write(String model, int each) {
    write(model, each, IntStream.range(0, partitions(topic(model))).toArray());
  }

  /** The same for these partitions. */
  public void write(String model, int each, int... partitions) {
    rows.computeIfAbsent(model, unused -> new ArrayList<>())
        .addAll(writeUncounted(model, each, partitions));
  }

  /** Writes so many events to each of these partitions, and returns their x and y. */
  public List<double[]> writeUncounted(String model, int each, int... partitions) {
    List<double[]> written = new ArrayList<>();
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    Map<String, Object> settings =
        Map.of("bootstrap.servers", kafka.address(), "max.in.flight.requests.per.connection", 1);
    try (Producer<String, String> producer =
        new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      for (int partition : partitions) {
        for (int i = 0; i < each; i++) {
          double x = partition + random.nextGaussian();
          double y = 2 * x + partition * partition + random.nextGaussian();
          String json = "{\"x\":%s,\"y\":%s,\"a\":1,\"b\":2}".formatted(x, y);
          sent.add(producer.send(new ProducerRecord<>(topic(model), partition, null, json)));
          written.add(new double[] {x, y});
        }
      }
    }
    sent.forEach(send -> assertThat(send).succeedsWithin(Child.TIMEOUT));
    return written;
  }

  /** Sets the model file of later instances. Each model is a name, and maybe more keys. */
  public void setModels(String... entries) {
    StringBuilder yaml = new StringBuilder();
    for (String entry : entries) {
      yaml.append(
          "  - {name: %s, topic: %s, formula: y ~ x, trigger: {every: 200ms}}\n"
              .formatted(entry, topic(entry.split(",", 2)[0])));
    }
    models = yaml.toString();
  }

  /** The same, from the lines of its list of models. */
  public void setModelsYaml(String yaml) {
    models = yaml;
  }

  public String modelFile() {
    return "application: " + application + "\nmodels:\n" + models;
  }

  /** Later instances serve HTTP. */
  public void serveHttp() {
    httpPort = "0";
  }

  /** Starts an instance with these Kafka properties. */
  public Child start(String name, String... properties) {
    return sandbox.start(
        "run",
        sandbox.write(name + ".yaml", modelFile()),
        "--http-port",
        httpPort,
        "--bootstrap-server",
        address,
        "--data-dir",
        name,
        "--command-config",
        sandbox.write(name + ".properties", String.join("\n", properties)));
  }

  /** Starts one of the commands that name a running model, or none, on this application. */
  public Child command(String... arguments) {
    return onBroker(Stream.concat(Stream.of(arguments), Stream.of("--application", application)));
  }

  /** Starts one of those that take the model file, with the current one. */
  public Child withFile(String command, String... arguments) {
    return onBroker(
        Stream.concat(
            Stream.of(command, sandbox.write("current.yaml", modelFile())), Stream.of(arguments)));
  }

  private Child onBroker(Stream<String> arguments) {
    return sandbox.start(
        Stream.concat(arguments, Stream.of("--bootstrap-server", address)).toArray(String[]::new));
  }

  /** Every fit of the model that has been published, oldest first. */
  public List<PathRecord> published(String model) {
    return kafka.read(application + ".paths").stream()
        .filter(entry -> entry.value() != null)
        .map(entry -> Records.readPath(entry.value()))
        .filter(fit -> fit.getModel().equals(model))
        .toList();
  }

  /** Waits until the model's newest fit is as wanted. */
  public PathRecord awaitFit(String model, Predicate<PathRecord> wanted) {
    awaitThat(() -> published(model).stream().reduce((a, b) -> b).filter(wanted).isPresent());
    return published(model).stream().reduce((a, b) -> b).orElseThrow();
  }

  /** The model comes to hold each counted event once: every line passes through their mean. */
  public PathRecord assertCountsEachOnce(String model) {
    List<double[]> all = rows.get(model);
    PathRecord fit = awaitFit(model, newest -> newest.getRows() >= all.size());
    assertThat(fit.getRows()).isEqualTo(all.size());
    double meanX = all.stream().mapToDouble(row -> row[0]).average().orElseThrow();
    double meanY = all.stream().mapToDouble(row -> row[1]).average().orElseThrow();
    assertThat(fit.getPath())
        .isNotEmpty()
        .allSatisfy(
            point ->
                assertThat(
                        point.getIntercept()
                            + meanX * point.getCoefficients().getOrDefault("x", 0.0)
                            - meanY)
                    .isBetween(-1e-9, 1e-9));
    return fit;
  }

  /** The application's consumer group. */
  public ConsumerGroupDescription group() {
    return Kafka.result(kafka.admin().describeConsumerGroups(List.of(application)).all())
        .get(application);
  }

  public void awaitThat(Callable<Boolean> condition) {
    try {
      await().atMost(Child.TIMEOUT).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("gave up waiting for\n" + sandbox, e);
    }
  }

  /** Waits for a line on the instance's stderr that holds these words. */
  public String awaitWarning(Child instance, String words) {
    try {
      awaitThat(() -> instance.err().stream().anyMatch(line -> line.contains(words)));
    } catch (AssertionError e) {
      // These tell an instance that hangs from one that has read on and noticed nothing.
      Object offsets =
          Kafka.result(
              kafka.admin().listConsumerGroupOffsets(application).partitionsToOffsetAndMetadata());
      throw new AssertionError(
          "%s\n%s\n%s".formatted(group(), offsets, instance.streamThreads()), e);
    }
    return instance.err().stream().filter(line -> line.contains(words)).findFirst().orElseThrow();
  }

  @Override
  public void close() {
    sandbox.close();
  }
}
