package io.gramstream.internal.cli.server.view;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.LiveModelChecks;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ProgressTimeout;
import io.gramstream.schemas.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A view of an application, built from its topics alone, so every instance has the same. */
public record ApplicationView(
    ClusterAdmin cluster,
    String application,
    ViewCatalog catalog,
    FitIndex fitIndex,
    RecentDeadLetters deadLetters,
    EventCountsIndex counts,
    TopicTailer fitTailer,
    TopicTailer deadLetterTailer,
    TopicTailer countsTailer,
    ConsumerLag lag,
    FitRecordCache records)
    implements AutoCloseable {

  /** Connects, and tails the topics in the background. They need not exist yet. */
  public static ApplicationView open(ModelFile file, Map<String, String> kafka) {
    LiveModelChecks.byTopic(file);
    return open(file.application(), file, kafka);
  }

  /**
   * The same for a caller with no model file.
   *
   * @throws ServiceException if the application has never run
   */
  public static ApplicationView open(String application, Map<String, String> kafka) {
    return open(application, null, kafka);
  }

  private static ApplicationView open(
      String application, @Nullable ModelFile file, Map<String, String> kafka) {
    Topics topics = new Topics(application);
    FitIndex fitIndex = new FitIndex();
    RecentDeadLetters deadLetters = new RecentDeadLetters(System::currentTimeMillis);
    EventCountsIndex counts = new EventCountsIndex();
    ClusterAdmin cluster = ClusterAdmin.connect(kafka);
    ApplicationView view;
    try {
      ViewCatalog catalog = new ViewCatalog(cluster, application, file);
      view =
          new ApplicationView(
              cluster,
              application,
              catalog,
              fitIndex,
              deadLetters,
              counts,
              new TopicTailer(cluster, topics.coefficients(), fitIndex),
              new TopicTailer(cluster, topics.rejected(), deadLetters),
              new TopicTailer(cluster, topics.eventCounts(), counts),
              new ConsumerLag(cluster, application, catalog),
              new FitRecordCache(cluster, topics));
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
    view.fitTailer.start();
    view.deadLetterTailer.start();
    view.countsTailer.start();
    view.lag.start();
    return view;
  }

  /** The generation of each model that publishes. */
  public List<Generation> models() {
    return catalog.current().serving();
  }

  /** Whether the index has every fit that was published before this view was opened. */
  public boolean fitsLoaded() {
    return fitTailer.isCaughtUp();
  }

  /** Whether both the fits and the dead letters from before the opening have been read. */
  public boolean isCaughtUp() {
    return fitsLoaded() && deadLetterTailer.isCaughtUp();
  }

  /**
   * Waits until it has read its topics and measured the lag, but for a topic that it cannot read.
   *
   * @throws ServiceException if that takes longer
   */
  public void awaitCaughtUp(Duration limit) {
    ProgressTimeout timeout = new ProgressTimeout(limit);
    while (!(fitsLoaded()
        && deadLetterTailer.isDoneWaiting()
        && countsTailer.isDoneWaiting()
        && lag.hasMeasured())) {
      timeout.check(
          "the topics of application " + quote(application) + " have not been read to their end");
      ClusterAdmin.pause();
    }
  }

  /** What became of a model's events; empty until their topic is read, which ACLs may forbid. */
  public Optional<EventCounts> events(Generation model) {
    return countsTailer.isCaughtUp() ? Optional.of(counts.sum(model)) : Optional.empty();
  }

  @Override
  public void close() {
    fitTailer.close();
    deadLetterTailer.close();
    countsTailer.close();
    lag.close();
    records.close();
    cluster.close();
  }
}
