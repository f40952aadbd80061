package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.schemas.Topics;
import java.util.Map;
import java.util.Set;

/** An application as its topics show it. It reads no store, so every instance sees the same. */
public final class ApplicationView implements AutoCloseable {
  private final ClusterAdmin cluster;
  private final FitIndex catalogue;
  private final RecentDeadLetters rejections;
  private final TopicTailer fitFollower;
  private final TopicTailer rejectionFollower;
  private final ConsumerLag lags;
  private final FitRecordCache records;

  private ApplicationView(ModelFile file, Set<String> inputs, ClusterAdmin cluster) {
    this.cluster = cluster;
    Topics topics = new Topics(file.application());
    catalogue = new FitIndex(file);
    rejections = new RecentDeadLetters(file, System::currentTimeMillis);
    fitFollower = new TopicTailer(cluster, topics.coefficients(), catalogue);
    rejectionFollower = new TopicTailer(cluster, topics.rejected(), rejections);
    lags = new ConsumerLag(cluster, file.application(), inputs);
    records = new FitRecordCache(cluster, topics);
  }

  /** Connects, and follows the topics in the background. They need not exist yet. */
  public static ApplicationView open(ModelFile file, Map<String, String> kafka) {
    Set<String> inputs = LiveModelChecks.byTopic(file).keySet();
    ClusterAdmin cluster = ClusterAdmin.connect(kafka);
    ApplicationView board;
    try {
      board = new ApplicationView(file, inputs, cluster);
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
    board.fitFollower.start();
    board.rejectionFollower.start();
    board.lags.start();
    return board;
  }

  public ClusterAdmin cluster() {
    return cluster;
  }

  public FitIndex catalogue() {
    return catalogue;
  }

  public RecentDeadLetters rejections() {
    return rejections;
  }

  public ConsumerLag lags() {
    return lags;
  }

  public FitRecordCache records() {
    return records;
  }

  /** Whether the catalogue has every fit that was published before the start. */
  public boolean hasFits() {
    return fitFollower.isCaughtUp();
  }

  /** Whether that holds for the rejections too. */
  public boolean isCaughtUp() {
    return hasFits() && rejectionFollower.isCaughtUp();
  }

  @Override
  public void close() {
    fitFollower.close();
    rejectionFollower.close();
    lags.close();
    records.close();
    cluster.close();
  }
}
