package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.schemas.Topics;
import java.util.Map;
import java.util.Set;

/** A view of an application, built from its topics alone, so every instance has the same. */
public final class ApplicationView implements AutoCloseable {
  private final ClusterAdmin cluster;
  private final FitIndex fitIndex;
  private final RecentDeadLetters deadLetters;
  private final TopicTailer fitTailer;
  private final TopicTailer deadLetterTailer;
  private final ConsumerLag lag;
  private final FitRecordCache records;

  private ApplicationView(ModelFile file, Set<String> inputs, ClusterAdmin cluster) {
    this.cluster = cluster;
    Topics topics = new Topics(file.application());
    fitIndex = new FitIndex(file);
    deadLetters = new RecentDeadLetters(file, System::currentTimeMillis);
    fitTailer = new TopicTailer(cluster, topics.coefficients(), fitIndex);
    deadLetterTailer = new TopicTailer(cluster, topics.rejected(), deadLetters);
    lag = new ConsumerLag(cluster, file.application(), inputs);
    records = new FitRecordCache(cluster, topics);
  }

  /** Connects, and tails the topics in the background. They need not exist yet. */
  public static ApplicationView open(ModelFile file, Map<String, String> kafka) {
    Set<String> inputs = LiveModelChecks.byTopic(file).keySet();
    ClusterAdmin cluster = ClusterAdmin.connect(kafka);
    ApplicationView view;
    try {
      view = new ApplicationView(file, inputs, cluster);
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
    view.fitTailer.start();
    view.deadLetterTailer.start();
    view.lag.start();
    return view;
  }

  public ClusterAdmin cluster() {
    return cluster;
  }

  public FitIndex fitIndex() {
    return fitIndex;
  }

  public RecentDeadLetters deadLetters() {
    return deadLetters;
  }

  public ConsumerLag lag() {
    return lag;
  }

  public FitRecordCache records() {
    return records;
  }

  /** Whether the index has every fit that was published before this view was opened. */
  public boolean fitsLoaded() {
    return fitTailer.isCaughtUp();
  }

  /** Whether both the fits and the dead letters from before the opening have been read. */
  public boolean isCaughtUp() {
    return fitsLoaded() && deadLetterTailer.isCaughtUp();
  }

  @Override
  public void close() {
    fitTailer.close();
    deadLetterTailer.close();
    lag.close();
    records.close();
    cluster.close();
  }
}
