package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.schemas.GroupHead;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Decides when each group's next task is due, and whether that task fits. */
final class FitScheduler {
  private static final long BACKOFF_MILLIS = 30_000;

  private final DueQueue queue = new DueQueue();

  /** The groups whose last fit, before this start, failed or had other settings. */
  private final Set<String> outdated = new HashSet<>();

  /** When each group whose last task failed may be retried. */
  private final Map<String, Long> retryAt = new HashMap<>();

  private final Predicate<GroupHead> lacksWarning;

  FitScheduler(Predicate<GroupHead> lacksWarning) {
    this.lacksWarning = lacksWarning;
  }

  /** Schedules a group at the start, or when its model's keys have changed. */
  void restore(String key, GroupHead head, ActiveModel active) {
    // A generation that has just caught up owes its first fit, whatever its trigger.
    if (head.getFittedRows() > 0 ? !active.hasFitted(head) : active.model().generation() > 0) {
      outdated.add(key);
    }
    if (outdated.contains(key) || head.getRows() > head.getFittedRows()) {
      queue.add(key, 0);
    }
  }

  /** Forgets the groups whose keys have this prefix. */
  void forget(String prefix) {
    queue.removeAll(prefix);
    outdated.removeIf(key -> key.startsWith(prefix));
    retryAt.keySet().removeIf(key -> key.startsWith(prefix));
  }

  /** Queues a group for its next task, if its head calls for one. */
  void schedule(String key, GroupHead head, ActiveModel model, long now) {
    long due = taskDue(key, head, model, now);
    queue.add(key, Math.max(due, retryAt.getOrDefault(key, due)));
  }

  /** Queues a group ahead of the others, for a refit request. */
  void scheduleFirst(String key) {
    queue.add(key, 0);
  }

  long nextDue() {
    return queue.nextDue();
  }

  String removeNext() {
    return queue.removeNext();
  }

  long taskDue(String key, GroupHead head, ActiveModel model, long now) {
    boolean monitorsDrift =
        model.serving()
            && model.model().trigger().drift() != null
            && head.getBaselineChunks() > 0
            && head.getScoredTo() < head.getJournalTo();
    if (head.getRefusal() != null) {
      return Trigger.NEVER;
    }
    return monitorsDrift || GroupStore.needsSnapshot(head) ? now : fitDue(key, head, model, now);
  }

  long fitDue(String key, GroupHead head, ActiveModel active, long now) {
    ModelConfig model = active.model();
    long newRows = head.getRows() - head.getFittedRows();
    if (!active.serving() || head.getRows() < model.limits().minRows()) {
      return Trigger.NEVER;
    }
    // Drift is measured against a published fit, so the first fit is due at once.
    boolean first = model.trigger().drift() != null && head.getBaselineChunks() == 0 && newRows > 0;
    if (first || outdated.contains(key)) {
      return now;
    }
    if (lacksWarning.test(head)) {
      // No row may ever come again, so the warning counts as one; and it cannot wait for more.
      long due = model.trigger().dueAt(Math.max(1, newRows), head.getFittedAt(), now);
      return due == Trigger.NEVER ? now : due;
    }
    return model.trigger().dueAt(newRows, head.getFittedAt(), now);
  }

  /** Call when a group's task has begun, or the group has expired. */
  void reset(String key) {
    outdated.remove(key);
    retryAt.remove(key);
  }

  void backOff(String key, long now) {
    retryAt.put(key, now + BACKOFF_MILLIS);
  }
}
