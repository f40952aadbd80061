package io.gramstream.internal.streams.runtime;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.TopicFormats;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.GroupMembers;
import io.gramstream.internal.streams.admin.LiveClusterProbe;
import io.gramstream.internal.streams.merge.FitExecutor;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.topology.ServiceTopology;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.MissingSourceTopicException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One instance of the service: it folds the events of a model file's topics into statistics,
 * exactly once, and publishes their fits. Instances with the same file share the work. Streams
 * cannot change its input topics, so it is started again when {@code apply} does. Thread-safe.
 */
public final class StreamsService implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsService.class);
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(10);

  /** Streams has no type of exception for an internal topic with the wrong count. */
  private static final String WRONG_PARTITION_COUNT = " has invalid partitions";

  /**
   * One run of Streams, and the suffix of its members' client ids, which stands for its topology.
   */
  private record Run(KafkaStreams streams, String suffix) {}

  private final ModelFile file;
  private final ClusterAdmin cluster;
  private final StreamsConfig config;
  private final TopicFormats formats;
  private final TopicMonitor monitor;
  private final FitExecutor executor = new FitExecutor();
  private final HealthProblems problems = new HealthProblems();
  private final StageServices services;
  private final String application;
  private final CountDownLatch readyOrStopped = new CountDownLatch(1);
  private final CountDownLatch stopped = new CountDownLatch(1);
  private final AtomicReference<@Nullable ServiceException> failure = new AtomicReference<>();
  private volatile @Nullable Run run;
  private volatile boolean restarting;
  private volatile boolean closed;

  private StreamsService(
      ModelFile file,
      ClusterAdmin cluster,
      StreamsConfig config,
      TopicFormats formats,
      Function<String, ModelMetrics> metrics) {
    this.file = file;
    this.cluster = cluster;
    this.config = config;
    this.formats = formats;
    application = file.application();
    monitor =
        new TopicMonitor(
            cluster, file, formats, StreamsSettings.sessionTimeout(config).plusSeconds(3));
    services =
        new StageServices(
            monitor.probe(), monitor.gaps(), problems, new Pacer(System::nanoTime), metrics);
  }

  /**
   * Checks the cluster, creates the service's topics, and starts to consume in the background.
   *
   * @param properties Kafka and Streams properties: {@code bootstrap.servers} at least, and {@code
   *     state.dir} for state that outlives the temporary folder
   * @param metrics gives the metrics of a model, by its name
   * @throws ModelException if a model has no topic, or differs from the stored one of its name
   * @throws ServiceException if the cluster cannot be reached, or lacks an input topic
   */
  public static StreamsService start(
      ModelFile file, Map<String, String> properties, Function<String, ModelMetrics> metrics) {

    LiveModelChecks.byTopic(file);
    StreamsConfig config = StreamsSettings.of(file.application(), properties);
    ClusterAdmin cluster = ClusterAdmin.connect(properties);
    TopicFormats formats = null;
    StreamsService service = null;
    try {
      config = StreamsSettings.onCluster(config, cluster);
      // Before the file is registered, so that no other instance gets schemas that cannot be read.
      formats = TopicFormats.open(file);
      service = new StreamsService(file, cluster, config, formats, metrics);
      service.begin();
      return service;
    } catch (RuntimeException e) {
      Optional.ofNullable(service).ifPresent(StreamsService::close);
      Optional.ofNullable(formats).ifPresent(TopicFormats::close);
      cluster.close();
      throw e instanceof KafkaException || e instanceof RecordFormatException ? explain(e) : e;
    }
  }

  /** The number of models that it runs. */
  public int modelCount() {
    return monitor.probe().catalog().serving().size();
  }

  /**
   * Waits until this instance has restored its state and consumes, or has been closed.
   *
   * @throws ServiceException if it has failed
   */
  public void awaitReady() throws InterruptedException {
    readyOrStopped.await();
    requireNoFailure();
  }

  /**
   * Waits until this instance has stopped.
   *
   * @throws ServiceException if it stopped because it failed
   */
  public void awaitStop() throws InterruptedException {
    stopped.await();
    requireNoFailure();
  }

  /** The state of this instance: {@code RUNNING} while it consumes. */
  public KafkaStreams.State state() {
    Run current = run;
    return current == null || (restarting && !closed)
        ? KafkaStreams.State.REBALANCING
        : current.streams().state();
  }

  /** What keeps rows out of its fits now. */
  public List<HealthProblems.ProblemSummary> problems() {
    return Stream.concat(
            problems.summaries().stream(),
            formats.registryRefusal().stream()
                .map(
                    message ->
                        new HealthProblems.ProblemSummary(
                            HealthProblems.ProblemKind.REGISTRY, 1, message)))
        .toList();
  }

  /** Commits, hands its partitions to the other instances, and stops. Owed fits stay owed. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    formats.close();
    if (!closeStreams()) {
      LOG.warn("Kafka did not answer, so the last events will be read again at the next start");
    }
    onStopped();
  }

  private boolean closeStreams() {
    Run current = run;
    return current == null
        || current
            .streams()
            .close(
                CloseOptions.timeout(CLOSE_TIMEOUT)
                    .withGroupMembershipOperation(
                        CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
  }

  private void begin() {
    if (monitor.probe().hasOtherModels()) {
      LOG.warn(
          "'apply' has changed the models of application {} from those of this model file; this instance runs the current ones",
          application);
    }
    startStreams();
    monitor.start(this::followTopology, this::stopBecause);
  }

  /** Starts Streams again if the models need other topics. After a failure it is called again. */
  private void followTopology() {
    String needed = GroupMembers.clientIdSuffix(monitor.probe().catalog());
    if (closed || (!restarting && needed.equals(Objects.requireNonNull(run).suffix()))) {
      return;
    }
    LOG.info("the models now read other topics, so this instance rejoins its group");
    restarting = true;
    if (closeStreams() && failure.get() == null) {
      startStreams();
    } else if (failure.get() != null) {
      close();
    }
  }

  private void startStreams() {
    LiveClusterProbe probe = monitor.probe();
    if (probe.catalog().revision().getApplied() > 0) {
      GroupMembers.awaitSameTopology(cluster, application, probe::refreshCatalog);
    }
    Catalog catalog = probe.catalog();
    TopicLayout layout = ServiceLayout.prepare(cluster, catalog, config, monitor.partitions());
    Topology topology =
        ServiceTopology.build(
            file, catalog.topics(), layout, formats.outputFormat(), executor, services);
    String suffix = GroupMembers.clientIdSuffix(catalog);
    synchronized (this) {
      if (closed) {
        return;
      }
      KafkaStreams streams =
          new KafkaStreams(
              topology, config, new FailStopClientSupplier(probe::modelsOffset, suffix));
      run = new Run(streams, suffix);
      streams.setUncaughtExceptionHandler(this::onThreadFailure);
      streams.setStateListener((state, before) -> onState(streams, state));
      restarting = false;
      streams.start();
    }
  }

  @SuppressWarnings("ReferenceEquality") // An earlier run's last change may be told late.
  private void onState(KafkaStreams streams, KafkaStreams.State state) {
    if (state == KafkaStreams.State.RUNNING) {
      readyOrStopped.countDown();
    } else if (state.hasCompletedShutdown()
        && !restarting
        && Objects.requireNonNull(run).streams() == streams) {
      onStopped();
    }
  }

  private void stopBecause(RuntimeException cause) {
    failure.compareAndSet(null, explain(cause));
    close();
  }

  private StreamThreadExceptionResponse onThreadFailure(Throwable thrown) {
    if (causeOfType(thrown, TimeoutException.class) != null) {
      LOG.warn("Kafka does not answer; trying again: {}", ClusterAdmin.rootMessage(thrown));
      return StreamThreadExceptionResponse.REPLACE_THREAD;
    }
    if (TransactionErrors.isLostTransaction(thrown)) {
      LOG.warn(
          "Kafka ended a transaction, as after a long pause; going on from the last commit: {}",
          ClusterAdmin.rootMessage(thrown));
      return StreamThreadExceptionResponse.REPLACE_THREAD;
    }
    if (ClusterAdmin.rootMessage(thrown)
        .contains(ServiceTopology.backlogTopic(application) + WRONG_PARTITION_COUNT)) {
      return onNewPartitions();
    }
    failure.compareAndSet(null, explain(thrown));
    return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  /** Streams has seen new partitions before the {@link TopicMonitor} has, or only some of them. */
  private StreamThreadExceptionResponse onNewPartitions() {
    try {
      monitor.partitions().grow();
    } catch (ServiceException e) {
      if (!(e.getCause() instanceof RetriableException)) {
        failure.compareAndSet(null, e);
        return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
      }
    }
    LOG.info("taking up the new partitions; whatever Kafka says, nothing needs to be reset");
    return StreamThreadExceptionResponse.REPLACE_THREAD;
  }

  private void onStopped() {
    formats.close();
    executor.close();
    monitor.close();
    readyOrStopped.countDown();
    stopped.countDown();
  }

  private void requireNoFailure() {
    ServiceException thrown = failure.get();
    if (thrown != null) {
      throw thrown;
    }
  }

  private static ServiceException explain(Throwable thrown) {
    ServiceException ours = causeOfType(thrown, ServiceException.class);
    if (ours != null) {
      return ours;
    }
    RecordFormatException unreadable = causeOfType(thrown, RecordFormatException.class);
    String cause = unreadable != null ? unreadable.getMessage() : ClusterAdmin.rootMessage(thrown);
    if (causeOfType(thrown, MissingSourceTopicException.class) != null) {
      cause = "an input topic has been deleted: " + cause;
    }
    if (ClusterAdmin.rootMessage(thrown).contains(WRONG_PARTITION_COUNT)) {
      // Streams would advise a reset, which deletes the statistics.
      cause =
          "the topics of the merge stage, or of the join, have another number of partitions than at the start";
    }
    return new ServiceException("the service cannot go on: " + cause, thrown);
  }

  private static <T> @Nullable T causeOfType(Throwable thrown, Class<T> type) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return type.cast(cause);
      }
    }
    return null;
  }
}
