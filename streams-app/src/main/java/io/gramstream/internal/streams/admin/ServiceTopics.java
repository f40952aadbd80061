package io.gramstream.internal.streams.admin;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_DELETE;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.SEGMENT_BYTES_CONFIG;

import io.gramstream.streams.errors.ServiceException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that the service writes, with the settings that they need. */
public final class ServiceTopics {
  /** The size of the largest record that the service writes. */
  public static final int MAX_RECORD_BYTES = 8 << 20;

  /**
   * A subscriber reads the newest segment whole, since compaction spares it. This is the least that
   * Confluent Cloud allows.
   */
  private static final String SEGMENT_BYTES = String.valueOf(50 << 20);

  private static final Logger LOG = LoggerFactory.getLogger(ServiceTopics.class);

  private final ClusterAdmin cluster;

  public ServiceTopics(ClusterAdmin cluster) {
    this.cluster = cluster;
  }

  /**
   * Creates or configures a compacted topic, and returns the size of the largest record that it
   * takes.
   */
  public int ensureCompacted(String name) {
    return ensure(name, Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT), Optional.empty());
  }

  /** The same for a topic whose records expire. */
  public int ensureExpiring(String name) {
    return ensure(name, Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE), Optional.empty());
  }

  /** The same, with so many partitions if it is new. */
  public void ensureExpiring(String name, int partitions) {
    ensure(name, Map.of(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_DELETE), Optional.of(partitions));
  }

  /** The same for a topic of one partition with unlimited retention. */
  public void ensureRetainedForever(String name) {
    Map<String, String> forEver =
        Map.of(
            CLEANUP_POLICY_CONFIG,
            CLEANUP_POLICY_DELETE,
            RETENTION_MS_CONFIG,
            "-1",
            RETENTION_BYTES_CONFIG,
            "-1");
    ensure(name, forEver, Optional.of(1));
  }

  /**
   * The same for a compacted topic that the service can do without, and returns whether it may
   * write to it. ACLs that were made for an earlier release may not allow that.
   *
   * @param otherwise what is then lost, for the warning
   */
  public boolean ensureOptional(String name, String otherwise) {
    String obstacle;
    try {
      ensureCompacted(name);
      if (mayWrite(name)) {
        return true;
      }
      obstacle = "the service may not write to the topic " + name;
    } catch (ServiceException e) {
      if (!(e.getCause() instanceof ApiException) || e.getCause() instanceof RetriableException) {
        throw e;
      }
      obstacle = String.valueOf(e.getMessage());
    }
    LOG.warn("{}; {}", obstacle, otherwise);
    return false;
  }

  /** Whether an existing topic is compacted. */
  public boolean isCompacted(String name) {
    ConfigEntry policy =
        describe(new ConfigResource(ConfigResource.Type.TOPIC, name)).get(CLEANUP_POLICY_CONFIG);
    return policy != null && String.valueOf(policy.value()).contains(CLEANUP_POLICY_COMPACT);
  }

  /** The size of the largest record that may be written to an existing topic. */
  public int recordLimit(String name) {
    return recordLimit(describe(new ConfigResource(ConfigResource.Type.TOPIC, name)));
  }

  /**
   * Asks whether the cluster would create a topic with these settings, and creates none.
   *
   * @throws ServiceException if it would not; the cause is Kafka's exception
   */
  public void validate(String name, Map<String, String> settings) {
    NewTopic topic = new NewTopic(name, Optional.of(1), replicationFactor()).configs(settings);
    CreateTopicsOptions dryRun = new CreateTopicsOptions().validateOnly(true);
    ClusterAdmin.await(
        cluster.admin().createTopics(List.of(topic), dryRun).all(),
        "cannot learn which topic settings the brokers take");
  }

  private boolean mayWrite(String name) {
    DescribeTopicsOptions options = new DescribeTopicsOptions().includeAuthorizedOperations(true);
    String failure = "cannot look up the topic " + name;
    Set<AclOperation> allowed =
        ClusterAdmin.pollUntilPresent(
                () ->
                    ClusterAdmin.awaitUnless(
                            cluster.admin().describeTopics(List.of(name), options).allTopicNames(),
                            UnknownTopicOrPartitionException.class,
                            failure)
                        .map(topics -> topics.get(name)),
                failure)
            .authorizedOperations();
    // A broker that does not tell gives none, not even the Describe that this call needed.
    return allowed == null || allowed.isEmpty() || allowed.contains(AclOperation.WRITE);
  }

  private int ensure(String name, Map<String, String> cleanup, Optional<Integer> partitions) {
    Map<String, String> settings = new HashMap<>(cleanup);
    settings.put(MAX_MESSAGE_BYTES_CONFIG, String.valueOf(MAX_RECORD_BYTES));
    settings.put(SEGMENT_BYTES_CONFIG, SEGMENT_BYTES);
    if (cluster.topic(name).isEmpty()) {
      try {
        cluster.create(new NewTopic(name, partitions, replicationFactor()).configs(settings));
      } catch (ServiceException e) {
        // A cluster's policy may forbid our sizes, which the service can do without.
        if (!(e.getCause() instanceof PolicyViolationException)) {
          throw e;
        }
        cluster.create(new NewTopic(name, partitions, replicationFactor()).configs(cleanup));
      }
    }
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, name);
    Config config = describe(resource);
    // The topic may have been auto-created with the broker's defaults. Settings made on the topic
    // itself stay.
    List<AlterConfigOp> unset = new ArrayList<>();
    settings.forEach(
        (key, value) -> {
          if (isUnset(config.get(key))) {
            unset.add(new AlterConfigOp(new ConfigEntry(key, value), AlterConfigOp.OpType.SET));
          }
        });
    boolean altered = !unset.isEmpty() && alter(resource, unset);
    return altered && isUnset(config.get(MAX_MESSAGE_BYTES_CONFIG))
        ? MAX_RECORD_BYTES
        : recordLimit(config);
  }

  private static int recordLimit(Config config) {
    ConfigEntry limit = config.get(MAX_MESSAGE_BYTES_CONFIG);
    return limit == null
        ? MAX_RECORD_BYTES
        : Math.min(MAX_RECORD_BYTES, Integer.parseInt(limit.value()));
  }

  /**
   * The user's {@code replication.factor} holds for our topics too: two of them are permanent
   * state.
   */
  private Optional<Short> replicationFactor() {
    String given =
        String.valueOf(cluster.properties().get(StreamsConfig.REPLICATION_FACTOR_CONFIG)).strip();
    return given.matches("[1-9][0-9]{0,3}") ? Optional.of(Short.valueOf(given)) : Optional.empty();
  }

  private static boolean isUnset(ConfigEntry entry) {
    return entry != null && entry.source() != ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG;
  }

  private boolean alter(ConfigResource topic, List<AlterConfigOp> changes) {
    try {
      ClusterAdmin.await(
          cluster.admin().incrementalAlterConfigs(Map.of(topic, changes)).all(),
          "the topic " + topic.name() + " keeps the broker's default settings");
      return true;
    } catch (ServiceException e) {
      LOG.warn("{}", e.getMessage());
      return false;
    }
  }

  /** This may ask another broker than the one that knew the topic. */
  private Config describe(ConfigResource topic) {
    String failure = "cannot read the settings of the topic " + topic.name();
    return ClusterAdmin.pollUntilPresent(
        () ->
            ClusterAdmin.awaitUnless(
                    cluster.admin().describeConfigs(List.of(topic)).all(),
                    UnknownTopicOrPartitionException.class,
                    failure)
                .map(configs -> configs.get(topic)),
        failure);
  }
}
