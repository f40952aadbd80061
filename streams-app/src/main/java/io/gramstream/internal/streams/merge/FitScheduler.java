package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.schemas.GroupHead;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** When each group's next job is due, and whether that is for a fit. */
final class FitScheduler {
  private static final long REST_MILLIS = 30_000;

  private final DueQueue agenda = new DueQueue();

  /** The groups whose last fit failed, or was made with other settings, before this start. */
  private final Set<String> outdated = new HashSet<>();

  /** When each group whose last job failed may be tried again. */
  private final Map<String, Long> resting = new HashMap<>();

  /** Takes up a group that the store had at the start. */
  void resume(String key, GroupHead head, ActiveModel served) {
    if (head.getFittedRows() > 0 && head.getFitFingerprint() != served.fitFingerprint()) {
      outdated.add(key);
    }
    if (outdated.contains(key) || head.getRows() > head.getFittedRows()) {
      agenda.add(key, 0);
    }
  }

  /** Enters a group for whatever its head calls for. */
  void plan(String key, GroupHead head, ModelConfig model, long now) {
    long due = jobDue(key, head, model, now);
    agenda.add(key, Math.max(due, resting.getOrDefault(key, due)));
  }

  /** Enters a group that a request asks for, ahead of the others. */
  void hurry(String key) {
    agenda.add(key, 0);
  }

  long nextDue() {
    return agenda.nextDue();
  }

  String takeNext() {
    return agenda.removeNext();
  }

  long jobDue(String key, GroupHead head, ModelConfig model, long now) {
    boolean watches =
        model.trigger().drift() != null
            && head.getBaselineChunks() > 0
            && head.getScoredTo() < head.getJournalTo();
    if (head.getRefusal() != null) {
      return Trigger.NEVER;
    }
    return watches || GroupStore.wantsSnapshot(head) ? now : fitDue(key, head, model, now);
  }

  long fitDue(String key, GroupHead head, ModelConfig model, long now) {
    long newRows = head.getRows() - head.getFittedRows();
    if (head.getRows() < model.guards().minRows()) {
      return Trigger.NEVER;
    }
    // Drift is measured against a published model, so there has to be a first.
    boolean first = model.trigger().drift() != null && head.getBaselineChunks() == 0 && newRows > 0;
    return first || outdated.contains(key)
        ? now
        : model.trigger().due(newRows, head.getFittedAt(), now);
  }

  /** Notes that a group's job has begun, or that the group is gone. */
  void clear(String key) {
    outdated.remove(key);
    resting.remove(key);
  }

  void rest(String key, long now) {
    resting.put(key, now + REST_MILLIS);
  }
}
