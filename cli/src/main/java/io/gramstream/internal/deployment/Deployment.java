package io.gramstream.internal.deployment;

import static io.gramstream.internal.text.Spelling.quote;

import io.gramstream.internal.broker.EmbeddedBroker;
import io.gramstream.internal.http.Endpoint;
import io.gramstream.internal.http.Server;
import io.gramstream.internal.kafka.Cluster;
import io.gramstream.internal.model.Model;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.options.BrokerOptions;
import io.gramstream.internal.options.KafkaOptions;
import io.gramstream.internal.service.Service;
import io.gramstream.internal.stage.Meter;
import io.gramstream.internal.stage.Problems;
import io.gramstream.internal.terminal.CommandException;
import io.gramstream.internal.terminal.Figures;
import io.gramstream.internal.terminal.Logs;
import io.gramstream.internal.terminal.StopSignal;
import io.gramstream.moments.Kernel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/** The service, with the embedded broker and the HTTP server that it may have. */
public final class Deployment implements AutoCloseable {
  private final ModelFile models;
  private final DataFolder data;
  private final Logs logs;
  private final Map<String, String> kafka;
  private final Path state;
  private @Nullable EmbeddedBroker broker;
  private @Nullable Server server;
  private volatile @Nullable Service service;

  public Deployment(ModelFile models, Map<String, String> kafka, DataFolder data, Logs logs) {
    for (Model model : models.models()) {
      if (model.topic().isEmpty()) {
        throw CommandException.usage("the model " + quote(model.name()) + " needs a topic to run");
      }
    }
    this.models = models;
    this.kafka = new HashMap<>(kafka);
    this.data = data;
    this.logs = logs;
    this.state = data.claimState();
    logs.copyTo(data.log("service"));
  }

  /** Starts the embedded broker, and makes the input topics that it lacks. */
  public void startBroker(BrokerOptions options, int defaultPort) {
    broker = options.start(data.claimBroker(), defaultPort);
    kafka.put(KafkaOptions.BOOTSTRAP_SERVERS, broker.bootstrapServer());

    try (Cluster cluster = Cluster.connect(kafka)) {
      for (Model model : models.models()) {
        String topic = model.topic().orElseThrow();
        if (cluster.topic(topic).isEmpty()) {
          cluster.create(new NewTopic(topic, Optional.empty(), Optional.empty()));
        }
      }
    }
  }

  /** Starts the HTTP server, which comes before the service and outlasts it. */
  public void startServer(Endpoint endpoint) {
    server = Server.start(endpoint, models, kafka, this::serviceState, this::problems);
  }

  public Optional<String> dashboard() {
    return Optional.ofNullable(server).map(Server::url);
  }

  private KafkaStreams.State serviceState() {
    Service started = service;
    return started == null ? KafkaStreams.State.CREATED : started.state();
  }

  private List<Problems.Summary> problems() {
    Service started = service;
    return started == null ? List.of() : started.problems();
  }

  /** Starts the service; true once it consumes, false if a stop is requested first. */
  public boolean startService(StopSignal stop) {
    if (stop.isRequested()) {
      return false;
    }
    Map<String, String> properties = new HashMap<>(kafka);
    properties.putIfAbsent("state.dir", state.toString());
    Service started =
        Service.start(models, properties, server == null ? model -> Meter.NONE : server::meter);
    service = started;
    boolean ready = stop.finishes(started::awaitReady);
    logs.showKafkaTrouble(ready);
    return ready;
  }

  /** Blocks until the service stops, and throws if it failed. */
  public void awaitStop() throws InterruptedException {
    Objects.requireNonNull(service).awaitStop();
  }

  /** The properties with which a client reaches the same cluster. */
  public Map<String, String> kafka() {
    return Map.copyOf(kafka);
  }

  public String bootstrapServer() {
    return Objects.requireNonNull(kafka.get(KafkaOptions.BOOTSTRAP_SERVERS));
  }

  public String readyLine() {
    return "ready: application %s, %s, Kafka at %s, kernel: %s%s"
        .formatted(
            models.application(),
            Figures.count(models.models().size(), "model"),
            bootstrapServer(),
            Kernel.description(),
            dashboard().map(url -> ", dashboard at " + url).orElse(""));
  }

  @Override
  public void close() {
    logs.showKafkaTrouble(false);
    // They close in the reverse order, each whatever befell the one before.
    try (EmbeddedBroker unusedBroker = broker;
        Server unusedServer = server) {
      Service started = service;
      if (started != null) {
        started.close();
      }
    }
  }
}
