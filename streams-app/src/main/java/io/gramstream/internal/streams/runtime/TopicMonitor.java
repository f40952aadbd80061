package io.gramstream.internal.streams.runtime;

import io.gramstream.internal.engine.catalog.Definitions;
import io.gramstream.internal.engine.catalog.LoadedFile;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.TopicFormats;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.LiveClusterProbe;
import io.gramstream.internal.streams.admin.ModelRegistrar;
import io.gramstream.internal.streams.admin.PartitionCounts;
import io.gramstream.internal.streams.admin.RetentionLossDetector;
import io.gramstream.internal.streams.admin.Rollout;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Polls the cluster for added partitions, deleted events, recreated topics and changed models. It
 * takes a change of models to its end.
 */
final class TopicMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicMonitor.class);

  /** Well within the consumers' metadata age, so that topics are grown before Streams looks. */
  private static final long PERIOD_SECONDS = 2;

  private final ClusterAdmin cluster;
  private final String application;
  private final OffsetGaps gaps = new OffsetGaps();
  private final PartitionCounts partitions;
  private final RetentionLossDetector losses;
  private final LiveClusterProbe probe;
  private final Set<String> warned = new HashSet<>();
  private final ScheduledExecutorService timer =
      new ScheduledThreadPoolExecutor(
          1, TopicMonitor::daemon, new ThreadPoolExecutor.DiscardPolicy());

  private @Nullable Rollout rollout;

  /**
   * Registers the instance's file, and takes ownership of the admin client.
   *
   * @param timeout how long a killed instance may remain in the consumer group
   */
  TopicMonitor(ClusterAdmin cluster, ModelFile file, TopicFormats formats, Duration timeout) {
    this.cluster = cluster;
    application = file.application();
    losses = new RetentionLossDetector(cluster, application, gaps);
    losses.reportBehindOffsets(LiveModelChecks.allTopics(file));
    StoredDefinitions packed = Definitions.pack(file);
    StoredRevision registered = new ModelRegistrar(cluster, file, packed).register(timeout);
    probe =
        new LiveClusterProbe(
            cluster,
            new LoadedFile(packed.getHash(), file, formats.decoders()),
            registered,
            formats::decodersOf);

    partitions = new PartitionCounts(cluster, application, () -> probe.catalog().topics());
    // There is no gap yet, but this notes the offsets from which gaps count.
    losses.reportGaps(probe.catalog().topics());
  }

  LiveClusterProbe probe() {
    return probe;
  }

  OffsetGaps gaps() {
    return gaps;
  }

  PartitionCounts partitions() {
    return partitions;
  }

  /**
   * Starts polling.
   *
   * @param follow gives the instance the topology for the current models
   * @param stop told if the instance must stop
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A check handles its own failures.
  void start(Runnable follow, Consumer<RuntimeException> stop) {
    Runnable check = () -> check(follow, stop);
    timer.scheduleWithFixedDelay(check, PERIOD_SECONDS, PERIOD_SECONDS, TimeUnit.SECONDS);
    probe.onChange(() -> timer.execute(check));
  }

  @Override
  public void close() {
    timer.shutdownNow();
    closeRollout();
    probe.close();
    cluster.close();
  }

  private void check(Runnable follow, Consumer<RuntimeException> stop) {
    try {
      attempt(probe::refreshCatalog);
      attempt(probe::requireSameTopics);
      follow.run();
    } catch (RuntimeException e) {
      if (!isTransient(e)) {
        stop.accept(e);
      }
      return;
    }
    attempt(partitions::grow);
    attempt(() -> losses.reportGaps(probe.catalog().topics()));
    attempt(this::advanceRollout);
  }

  private synchronized void advanceRollout() {
    StoredRevision revision = probe.catalog().revision();
    if (revision.getSettled() || timer.isShutdown()) {
      closeRollout();
    } else {
      rollout = rollout == null ? new Rollout(cluster, application) : rollout;
      rollout.advance(revision);
    }
  }

  private synchronized void closeRollout() {
    if (rollout != null) {
      rollout.close();
    }
    rollout = null;
  }

  private boolean isTransient(RuntimeException failure) {
    return timer.isShutdown()
        || failure instanceof RetriableException
        || failure.getCause() instanceof RetriableException;
  }

  private void attempt(Runnable check) {
    try {
      check.run();
    } catch (ServiceException | KafkaException e) {
      if (!isTransient(e) && warned.add(String.valueOf(e.getMessage()))) {
        LOG.warn("{}", e.getMessage());
      }
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "gramstream-topic-monitor");
    thread.setDaemon(true);
    return thread;
  }
}
