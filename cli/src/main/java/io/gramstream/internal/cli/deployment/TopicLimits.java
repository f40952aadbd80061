package io.gramstream.internal.cli.deployment;

import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;

import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ModelsTopic;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sets {@code retention.bytes} on each application's dead-letter, replies and commands topics.
 *
 * <p>The service leaves their retention to the broker, and the embedded one keeps everything. This
 * is done here and not by the service, so that no other cluster's retention is overridden.
 */
final class TopicLimits implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicLimits.class);
  private static final long PERIOD_SECONDS = 10;
  private static final String MODELS_SUFFIX = ModelsTopic.name("");
  private static final AlterConfigOp LIMIT =
      new AlterConfigOp(
          new ConfigEntry(RETENTION_BYTES_CONFIG, String.valueOf(50 << 20)),
          AlterConfigOp.OpType.SET);

  private final Admin admin;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  /** Starts to poll for such topics, since an application can start at any time. */
  @SuppressWarnings("FutureReturnValueIgnored") // limitAll handles its own failures.
  TopicLimits(String address) {
    admin = Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, address));
    timer.scheduleWithFixedDelay(this::limitAll, PERIOD_SECONDS, PERIOD_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    admin.close(Duration.ZERO);
  }

  private void limitAll() {
    try {
      Set<String> names = ClusterAdmin.await(admin.listTopics().names(), "cannot list topics");
      names.stream()
          .filter(name -> name.endsWith(MODELS_SUFFIX))
          .map(name -> new Topics(name.substring(0, name.length() - MODELS_SUFFIX.length())))
          // A user's own topics could end in .models and .commands, but hardly in all of these.
          .filter(app -> names.containsAll(List.of(app.paths(), app.coefficients(), app.history())))
          .flatMap(app -> Stream.of(app.rejected(), app.replies(), app.commands()))
          .filter(names::contains)
          .forEach(this::limit);
    } catch (ServiceException e) {
      if (!timer.isShutdown() && !(e.getCause() instanceof RetriableException)) {
        LOG.warn("{}", e.getMessage());
      }
    }
  }

  /** Sets the limit, unless the topic already has one. */
  private void limit(String name) {
    String failure = "cannot limit the size of the topic " + name;
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
    for (Config config :
        ClusterAdmin.await(admin.describeConfigs(List.of(topic)).all(), failure).values()) {
      if (config.get(RETENTION_BYTES_CONFIG).isDefault()) {
        ClusterAdmin.await(
            admin.incrementalAlterConfigs(Map.of(topic, List.of(LIMIT))).all(), failure);
      }
    }
  }
}
