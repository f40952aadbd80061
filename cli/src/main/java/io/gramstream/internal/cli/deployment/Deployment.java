package io.gramstream.internal.cli.deployment;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static org.apache.kafka.clients.CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG;

import io.gramstream.internal.cli.server.ApiServer;
import io.gramstream.internal.cli.server.ServerConfig;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.LogRouting;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.StopSignal;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.TopicInput;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.runtime.StreamsService;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.moments.Kernel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.clients.admin.NewTopic;
import org.jspecify.annotations.Nullable;

/** The running service, with its optional embedded broker and HTTP server. */
public final class Deployment implements AutoCloseable {
  private final ModelFile models;
  private final DataFolder data;
  private final LogRouting logs;
  private final Map<String, String> kafkaProperties;
  private final Path stateDir;
  private @Nullable EmbeddedBroker broker;
  private @Nullable ApiServer server;
  private volatile @Nullable StreamsService service;

  public Deployment(ModelFile models, Map<String, String> kafka, DataFolder data, LogRouting logs) {
    for (ModelConfig model : models.models()) {
      if (model.topic().isEmpty()) {
        throw CommandException.usage("the model " + quote(model.name()) + " needs a topic to run");
      }
    }
    this.models = models;
    this.kafkaProperties = new HashMap<>(kafka);
    this.data = data;
    this.logs = logs;
    this.stateDir = data.lockStateFolder();
    logs.copyTo(data.log("service"));
  }

  /** Starts the embedded broker, and creates the input topics that it lacks. */
  public void startBroker(Function<Path, EmbeddedBroker> startInFolder) {
    broker = startInFolder.apply(data.lockBrokerFolder());
    kafkaProperties.put(BOOTSTRAP_SERVERS_CONFIG, broker.bootstrapServer());

    try (ClusterAdmin cluster = ClusterAdmin.connect(kafkaProperties)) {
      for (ModelConfig model : models.models()) {
        for (TopicInput source : model.sources()) {
          if (cluster.topic(source.topic()).isEmpty()) {
            cluster.create(new NewTopic(source.topic(), Optional.empty(), Optional.empty()));
          }
        }
      }
    }
  }

  /** Starts the HTTP server. It starts before the service and stops after it. */
  public void startServer(ServerConfig config) {
    server = ApiServer.start(config, models, kafkaProperties, () -> Optional.ofNullable(service));
  }

  public Optional<String> dashboardUrl() {
    return Optional.ofNullable(server).map(ApiServer::url);
  }

  /** Starts the service; true once it consumes, false if a stop is requested first. */
  public boolean startService(StopSignal stop) {
    if (stop.isRequested()) {
      return false;
    }
    Map<String, String> properties = new HashMap<>(kafkaProperties);
    properties.putIfAbsent("state.dir", stateDir.toString());
    StreamsService started =
        StreamsService.start(
            models, properties, server == null ? model -> ModelMetrics.NONE : server::modelMetrics);
    service = started;
    boolean ready = stop.runUntilStopped(started::awaitReady);
    logs.showKafkaErrors(ready);
    return ready;
  }

  /** Blocks until the service stops, and throws if it failed. */
  public void awaitStop() throws InterruptedException {
    Objects.requireNonNull(service).awaitStop();
  }

  /** The client properties for the same cluster. */
  public Map<String, String> kafkaProperties() {
    return Map.copyOf(kafkaProperties);
  }

  public String bootstrapServer() {
    return Objects.requireNonNull(kafkaProperties.get(BOOTSTRAP_SERVERS_CONFIG));
  }

  public String readyLine() {
    return "ready: application %s, %s, Kafka at %s, kernel: %s%s"
        .formatted(
            models.application(),
            NumberFormats.count(Objects.requireNonNull(service).modelCount(), "model"),
            bootstrapServer(),
            Kernel.description(),
            dashboardUrl().map(url -> ", dashboard at " + url).orElse(""));
  }

  @Override
  public void close() {
    logs.showKafkaErrors(false);
    // Close the service, the server and then the broker, each even if the one before throws.
    try (EmbeddedBroker unusedBroker = broker;
        ApiServer unusedServer = server) {
      Optional.ofNullable(service).ifPresent(StreamsService::close);
    }
  }
}
