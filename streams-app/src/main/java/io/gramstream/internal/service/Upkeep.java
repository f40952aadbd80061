package io.gramstream.internal.service;

import io.gramstream.internal.kafka.Cluster;
import io.gramstream.internal.kafka.LiveCluster;
import io.gramstream.internal.kafka.Losses;
import io.gramstream.internal.kafka.Partitions;
import io.gramstream.internal.model.LiveModels;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.stage.ClusterProbe;
import io.gramstream.internal.stage.Gaps;
import io.gramstream.streams.errors.ServiceException;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows what is done on the cluster: partitions added, events and topics deleted, models changed.
 */
final class Upkeep implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);

  /** Well within the consumers' metadata age, so that topics are grown before Streams looks. */
  private static final long PERIOD_SECONDS = 2;

  private final Cluster cluster;
  private final Gaps gaps = new Gaps();
  private final Partitions partitions;
  private final Losses losses;
  private final LiveCluster live;
  private final Set<String> said = new HashSet<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Upkeep::daemon);

  /** Takes over the connection, and closes it in the end. */
  Upkeep(Cluster cluster, ModelFile file) {
    Set<String> inputs = LiveModels.byTopic(file).keySet();
    this.cluster = cluster;
    partitions = new Partitions(cluster, file.application(), inputs);
    losses = new Losses(cluster, file.application(), inputs, gaps);
    live = new LiveCluster(cluster, file);
  }

  ClusterProbe probe() {
    return live;
  }

  Gaps gaps() {
    return gaps;
  }

  Partitions partitions() {
    return partitions;
  }

  Losses losses() {
    return losses;
  }

  /** Starts its rounds. The caller is told if the instance must stop. */
  @SuppressWarnings("FutureReturnValueIgnored") // A round deals with its own failures.
  void start(Consumer<RuntimeException> stop) {
    timer.scheduleWithFixedDelay(
        () -> round(stop), PERIOD_SECONDS, PERIOD_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    cluster.close();
  }

  private void round(Consumer<RuntimeException> stop) {
    try {
      attempt(live::requireUnchanged);
    } catch (LiveCluster.OutdatedException e) {
      stop.accept(e);
      return;
    }
    attempt(partitions::grow);
    attempt(losses::reportGaps);
  }

  private void attempt(Runnable chore) {
    try {
      chore.run();
    } catch (ServiceException e) {
      boolean passing = timer.isShutdown() || e.getCause() instanceof RetriableException;
      if (!passing && said.add(String.valueOf(e.getMessage()))) {
        LOG.warn("{}", e.getMessage());
      }
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "gramstream-upkeep");
    thread.setDaemon(true);
    return thread;
  }
}
