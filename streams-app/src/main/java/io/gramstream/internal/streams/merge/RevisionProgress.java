package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.schemas.TaskProgress;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** What the other stages have told one merge task of their progress with the current revision. */
final class RevisionProgress {
  /** Senders answer a poll at about the same time, and one reply serves for them all. */
  private static final long REPLY_DELAY_MILLIS = 20;

  private final Map<Integer, TaskProgress> bySender = new HashMap<>();
  private final int joinTasks;
  private long replyAt = Trigger.NEVER;

  /** The join, if there is one, has so many tasks. */
  RevisionProgress(int joinTasks) {
    this.joinTasks = joinTasks;
  }

  void add(TaskProgress progress, long now) {
    bySender.merge(
        progress.getSender(), progress, (a, b) -> a.getRevision() > b.getRevision() ? a : b);
    replyAt = Math.min(replyAt, now + REPLY_DELAY_MILLIS);
  }

  /** Whether every pre-aggregation task has sent all that it had to replay for a generation. */
  boolean hasCaughtUp(Generation generation, Catalog catalog) {
    return !Revisions.awaitsJoin(generation.stored())
        && all(0, catalog, progress -> !progress.getBehind().containsKey(generation.model().id()));
  }

  long replyAt() {
    return replyAt;
  }

  /**
   * Answers the last poll.
   *
   * @param busy whether this task itself has anything left to do
   */
  void reply(MergeOutput output, Catalog catalog, boolean busy, long now) {
    replyAt = Trigger.NEVER;
    Map<String, Long> behind = new HashMap<>();
    for (TaskProgress progress : bySender.values()) {
      if (progress.getRevision() == catalog.number()) {
        progress.getBehind().forEach((id, offsets) -> behind.merge(id, offsets, Long::sum));
      }
    }
    boolean othersDone =
        all(catalog.hasJoin() ? -joinTasks : 0, catalog, progress -> !progress.getBusy());
    output.replyProgress(catalog.number(), behind, busy || !othersDone || !behind.isEmpty(), now);
  }

  private boolean all(int firstSender, Catalog catalog, Predicate<TaskProgress> test) {
    return IntStream.range(firstSender, catalog.revision().getTasks())
        .mapToObj(bySender::get)
        .allMatch(
            progress ->
                progress != null
                    && progress.getRevision() == catalog.number()
                    && test.test(progress));
  }
}
