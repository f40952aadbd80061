package io.gramstream.internal.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.runtime.StreamsService;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.javalin.util.JavalinBindException;
import io.javalin.util.JavalinException;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server of one instance. It starts before the service, so that probes are answered. */
public final class ApiServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ApiServer.class);
  private static final int MAX_THREADS = 48;
  private static final int MIN_THREADS = 4;

  private final ServerConfig serverConfig;
  private final InstanceHealth health;
  private final FitLookup lookup;
  private final PrometheusMetrics metrics;
  private final Javalin javalin;

  private ApiServer(ServerConfig serverConfig, InstanceHealth health) {
    this.serverConfig = serverConfig;
    this.health = health;
    lookup = new FitLookup(health.view());
    metrics = new PrometheusMetrics(health);
    javalin = listen(serverConfig.port());
  }

  /**
   * Connects to the cluster, and starts to listen.
   *
   * @throws CommandException if it cannot bind the address
   */
  public static ApiServer start(
      ServerConfig serverConfig,
      ModelFile file,
      Map<String, String> kafka,
      Supplier<Optional<StreamsService>> service) {
    ApplicationView view = ApplicationView.open(file, kafka);
    try {
      return new ApiServer(serverConfig, new InstanceHealth(service, view));
    } catch (RuntimeException e) {
      view.close();
      throw e;
    }
  }

  public String url() {
    return serverConfig.url(javalin.port());
  }

  /** The metrics that the service updates for the model of this name. */
  public ModelMetrics modelMetrics(String model) {
    return metrics.of(model);
  }

  @Override
  public void close() {
    try {
      javalin.stop();
    } finally {
      health.view().close();
    }
  }

  private Javalin listen(int port) {
    String host = serverConfig.address().getHostAddress();
    try {
      return Javalin.create(
              config -> {
                config.startup.showJavalinBanner = false;
                config.startup.showOldJavalinVersionWarning = false;
                config.startup.startupWatcherEnabled = false;
                config.jetty.threadPool = threads();
                route(config.routes);
                config.routes.exception(HttpResponseException.class, ApiServer::sendFailure);
                config.routes.exception(Exception.class, ApiServer::sendFailure);
              })
          .start(host, port);
    } catch (JavalinException e) {
      if (e instanceof JavalinBindException && serverConfig.orAnyPort() && port != 0) {
        return listen(0);
      }
      throw CommandException.failed(
          "cannot serve HTTP on port %d of %s: %s; see --http-port and --http-host"
              .formatted(port, host, ClusterAdmin.rootMessage(e)));
    }
  }

  private static QueuedThreadPool threads() {
    QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, MIN_THREADS);
    threads.setName("gramstream-http");
    threads.setDaemon(true);
    threads.setStopTimeout(Duration.ofSeconds(1).toMillis());
    return threads;
  }

  private void route(RoutesConfig routes) {
    ReadRoutes reads = new ReadRoutes(lookup, health);
    routes.before(new AccessControl(serverConfig.token())::check);
    routes.get("/health", http -> reads.probe(http, health.isHealthy()));
    routes.get("/ready", http -> reads.probe(http, health.isReady()));
    routes.get(
        "/metrics",
        http -> http.contentType(PrometheusMetrics.TYPE).result(metrics.scrape().getBytes(UTF_8)));
    routes.get("/api/models", reads::models);
    routes.get("/api/models/{name}/fits", reads::fits);
    routes.get("/api/models/{name}/path", reads::path);
    routes.get("/api/models/{name}/coefficients", reads::coefficients);
    routes.get("/api/models/{name}/history", reads::history);
    routes.get("/api/models/{name}/rejections", reads::rejections);
    VersionRoutes versions = new VersionRoutes(lookup);
    routes.get("/api/models/{name}/versions", versions::versions);
    routes.post("/api/models/{name}/pin", versions::pin);
    routes.post("/api/models/{name}/unpin", versions::unpin);
    routes.post("/api/models/{name}/refit", new RefitRoute(lookup)::refit);
    routes.post("/api/models/{name}/predict", new PredictRoute(lookup)::predict);
    routes.get("/*", StaticAssets::serve);
  }

  private static void sendFailure(Exception failure, Context http) {
    String message = String.valueOf(failure.getMessage());
    HttpStatus status = HttpStatus.SERVICE_UNAVAILABLE;
    if (failure instanceof HttpResponseException known) {
      status = HttpStatus.forStatus(known.getStatus());
    } else if (failure instanceof ModelException) {
      status = HttpStatus.BAD_REQUEST;
    } else if (failure instanceof IOException) {
      status = HttpStatus.BAD_REQUEST;
      message = "the body cannot be read: " + ClusterAdmin.rootMessage(failure);
    } else if (failure instanceof KafkaException) {
      message = "Kafka: " + ClusterAdmin.rootMessage(failure);
    } else if (!(failure instanceof ServiceException || failure instanceof RecordFormatException)) {
      LOG.error("an HTTP request failed, which is a bug; the log file has the details", failure);
      status = HttpStatus.INTERNAL_SERVER_ERROR;
      message = "this is a bug; the service's log has the details";
    }
    JsonBodies.send(http.status(status), JsonBodies.object().put("error", message));
  }
}
