package io.gramstream.internal.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.stage.HealthProblems;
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
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.KafkaStreams;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server of one instance. It starts before the service, so that probes are answered. */
public final class ApiServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ApiServer.class);
  private static final int MAX_THREADS = 48;
  private static final int MIN_THREADS = 4;

  private final ServerConfig endpoint;
  private final InstanceHealth instance;
  private final FitLookup choice;
  private final PrometheusMetrics metrics;
  private final Javalin javalin;

  private ApiServer(ServerConfig endpoint, ModelFile file, InstanceHealth instance) {
    this.endpoint = endpoint;
    this.instance = instance;
    choice = new FitLookup(file, instance.board());
    metrics = new PrometheusMetrics(file, instance);
    javalin = listen(endpoint.port());
  }

  /**
   * Connects to the cluster, and listens.
   *
   * @throws ServerStartException if it cannot listen there
   */
  public static ApiServer start(
      ServerConfig endpoint,
      ModelFile file,
      Map<String, String> kafka,
      Supplier<KafkaStreams.State> state,
      Supplier<List<HealthProblems.Summary>> problems) {
    ApplicationView board = ApplicationView.open(file, kafka);
    try {
      return new ApiServer(endpoint, file, new InstanceHealth(state, problems, board));
    } catch (RuntimeException e) {
      board.close();
      throw e;
    }
  }

  public String url() {
    return endpoint.url(javalin.port());
  }

  /** Where the service reports on the model of this name. */
  public ModelMetrics meter(String model) {
    return metrics.of(model);
  }

  @Override
  public void close() {
    try {
      javalin.stop();
    } finally {
      instance.board().close();
    }
  }

  private Javalin listen(int port) {
    String host = endpoint.address().getHostAddress();
    try {
      return Javalin.create(
              config -> {
                config.startup.showJavalinBanner = false;
                config.startup.showOldJavalinVersionWarning = false;
                config.startup.startupWatcherEnabled = false;
                config.jetty.threadPool = threads();
                route(config.routes);
                explainFailures(config.routes);
              })
          .start(host, port);
    } catch (JavalinException e) {
      if (e instanceof JavalinBindException && endpoint.orAnyPort() && port != 0) {
        return listen(0);
      }
      throw new ServerStartException(
          "cannot serve HTTP on port %d of %s: %s; see --http-port and --http-host"
              .formatted(port, host, ClusterAdmin.rootMessage(e)),
          e);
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
    ReadRoutes views = new ReadRoutes(choice, instance);
    routes.before(new AccessControl(endpoint.token())::check);
    routes.get("/health", http -> views.probe(http, instance.isHealthy()));
    routes.get("/ready", http -> views.probe(http, instance.isReady()));
    routes.get(
        "/metrics",
        http -> http.contentType(PrometheusMetrics.TYPE).result(metrics.scrape().getBytes(UTF_8)));
    routes.get("/api/models", views::models);
    routes.get("/api/models/{name}/fits", views::fits);
    routes.get("/api/models/{name}/path", views::path);
    routes.get("/api/models/{name}/coefficients", views::coefficients);
    routes.get("/api/models/{name}/history", views::history);
    routes.get("/api/models/{name}/rejections", views::rejections);
    routes.post("/api/models/{name}/refit", new RefitRoute(choice)::refit);
    routes.post("/api/models/{name}/predict", new PredictRoute(choice)::predict);
    routes.get("/*", StaticAssets::serve);
  }

  private static void explainFailures(RoutesConfig routes) {
    routes.exception(
        HttpResponseException.class,
        (e, http) ->
            JsonBodies.sendError(
                http, HttpStatus.forStatus(e.getStatus()), String.valueOf(e.getMessage())));
    routes.exception(Exception.class, ApiServer::explain);
  }

  private static void explain(Exception failure, Context http) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof HttpStatusException refusal) {
      JsonBodies.sendError(http, refusal.status(), message);
    } else if (failure instanceof ModelException) {
      JsonBodies.sendError(http, HttpStatus.BAD_REQUEST, message);
    } else if (failure instanceof IOException) {
      JsonBodies.sendError(
          http,
          HttpStatus.BAD_REQUEST,
          "the body cannot be read: " + ClusterAdmin.rootMessage(failure));
    } else if (failure instanceof ServiceException || failure instanceof RecordFormatException) {
      JsonBodies.sendError(http, HttpStatus.SERVICE_UNAVAILABLE, message);
    } else if (failure instanceof KafkaException) {
      JsonBodies.sendError(
          http, HttpStatus.SERVICE_UNAVAILABLE, "Kafka: " + ClusterAdmin.rootMessage(failure));
    } else {
      LOG.error("an HTTP request failed, which is a bug; the log file has the details", failure);
      JsonBodies.sendError(
          http,
          HttpStatus.INTERNAL_SERVER_ERROR,
          "this is a bug; the service's log has the details");
    }
  }
}
