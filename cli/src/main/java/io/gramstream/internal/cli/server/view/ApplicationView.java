package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.schemas.Topics;
import java.util.Map;
import java.util.Set;

/** A view of an application, built from its topics alone, so every instance has the same. */
public record ApplicationView(
    ClusterAdmin cluster,
    FitIndex fitIndex,
    RecentDeadLetters deadLetters,
    TopicTailer fitTailer,
    TopicTailer deadLetterTailer,
    ConsumerLag lag,
    FitRecordCache records)
    implements AutoCloseable {

  /** Connects, and tails the topics in the background. They need not exist yet. */
  public static ApplicationView open(ModelFile file, Map<String, String> kafka) {
    Set<String> inputs = LiveModelChecks.byTopic(file).keySet();
    Topics topics = new Topics(file.application());
    FitIndex fitIndex = new FitIndex(file);
    RecentDeadLetters deadLetters = new RecentDeadLetters(file, System::currentTimeMillis);
    ClusterAdmin cluster = ClusterAdmin.connect(kafka);
    ApplicationView view;
    try {
      view =
          new ApplicationView(
              cluster,
              fitIndex,
              deadLetters,
              new TopicTailer(cluster, topics.coefficients(), fitIndex),
              new TopicTailer(cluster, topics.rejected(), deadLetters),
              new ConsumerLag(cluster, file.application(), inputs),
              new FitRecordCache(cluster, topics));
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
    view.fitTailer.start();
    view.deadLetterTailer.start();
    view.lag.start();
    return view;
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
