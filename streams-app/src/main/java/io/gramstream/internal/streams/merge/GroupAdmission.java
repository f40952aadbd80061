package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.streams.stage.HealthProblems;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Enforces {@code max_groups} and {@code expire_after} in one merge task, and reports stopped
 * groups.
 */
final class GroupAdmission {
  private static final Logger LOG = LoggerFactory.getLogger(GroupAdmission.class);

  private static final long NOT_STARTED = Long.MIN_VALUE;

  /** One model's groups in this task. */
  private static final class ModelGroups {
    private final LogRateLimiter refusals = new LogRateLimiter();
    private long count;
    private long lastDeltaAt;

    /** When this task took the model up, and how long it may have been without it before. */
    private long startedAt = NOT_STARTED;

    private long downtime;
  }

  private final Map<String, ModelGroups> byModel = new HashMap<>();
  private final DueQueue expiries = new DueQueue();
  private final LogRateLimiter stopErrors = new LogRateLimiter();
  private final HealthProblems.Scope problems;

  GroupAdmission(HealthProblems.Scope problems) {
    this.problems = problems;
  }

  /** A group as messages name it. */
  static String name(String key) {
    String named = DeltaCodec.withoutGeneration(key);
    return quote(named.substring(0, named.length() - 1));
  }

  /** The number of a model's groups in this task. */
  long count(ModelConfig model) {
    return groupsOf(model).count;
  }

  /** Forgets the groups of the model with this id, to restore them or, if it is gone, for good. */
  void forget(String id, boolean isGone) {
    String prefix = DeltaCodec.key(id, List.of());
    expiries.removeAll(prefix);
    problems.resolveAll(prefix);
    if (isGone) {
      byModel.remove(id);
    } else {
      byModel.computeIfAbsent(id, unused -> new ModelGroups()).count = 0;
    }
  }

  /** Counts a group that the store has. */
  void restore(String key, GroupHead head, ModelConfig model) {
    ModelGroups groups = groupsOf(model);
    groups.count++;
    groups.lastDeltaAt = Math.max(groups.lastDeltaAt, head.getUpdatedAt());
    expiries.add(key, expiry(head, model));
    if (head.getRefusal() != null) {
      reportStopped(key, head.getRefusal());
    }
  }

  /** Makes a group take no more rows, and reports that. The caller saves the head. */
  void stop(String key, GroupHead head, String cause, long now) {
    if (head.getRefusal() == null) {
      head.setRefusal(cause);
      String message = reportStopped(key, cause);
      if (stopErrors.tryAcquire(now)) {
        LOG.error("{}{}", message, stopErrors.suffix());
      }
    }
  }

  /**
   * Starts the clock of the models that are new here. Rows may have piled up unread while the task
   * was down, so that time does not count as idle. All that is known of it is that it began after
   * the model's last delta.
   */
  void start(long now) {
    for (ModelGroups groups : byModel.values()) {
      if (groups.startedAt == NOT_STARTED) {
        groups.startedAt = now;
        groups.downtime = Math.max(0, now - groups.lastDeltaAt);
      }
    }
  }

  /**
   * Counts a new group and returns null; or, if its model has {@code max_groups} already, says so.
   */
  @Nullable String admitNew(String key, ModelConfig model, long now) {
    ModelGroups groups = groupsOf(model);
    if (groups.count >= model.limits().maxGroups()) {
      return "the model has " + groups.count + " groups on this partition already (max_groups)";
    }
    groups.count++;
    Duration after = model.limits().expireAfter();
    expiries.add(key, after == null ? Trigger.NEVER : now + after.toMillis());
    return null;
  }

  /** Logs that a delta is dropped. */
  void refuse(String key, ModelConfig model, String cause, long now) {
    LogRateLimiter limiter = groupsOf(model).refusals;
    if (limiter.tryAcquire(now)) {
      LOG.error("new rows of {} are left out: {}{}", name(key), cause, limiter.suffix());
    }
  }

  /** The earliest time at which some group may expire. */
  long nextExpiryCheck() {
    return expiries.nextDue();
  }

  /** Dequeues that group. The caller must pass it to {@link #expire}. */
  String removeNextExpiryCheck() {
    return expiries.removeNext();
  }

  /**
   * Whether a group has expired. Its entry is not moved at each delta, so a group that has had one
   * since is queued again.
   *
   * @param earliest the time before which it must be kept
   */
  boolean expire(String key, GroupHead head, ModelConfig model, long earliest, long now) {
    long due = Math.max(expiry(head, model), earliest);
    if (due > now) {
      expiries.add(key, due);
      return false;
    }
    groupsOf(model).count--;
    problems.resolve(key);
    return true;
  }

  void close() {
    problems.close();
  }

  private String reportStopped(String key, String cause) {
    String message = name(key) + " has stopped: " + cause;
    problems.report(key, message);
    return message;
  }

  private long expiry(GroupHead head, ModelConfig model) {
    Duration after = model.limits().expireAfter();
    ModelGroups groups = groupsOf(model);
    long outage = head.getUpdatedAt() < groups.startedAt ? groups.downtime : 0;
    return after == null ? Trigger.NEVER : head.getUpdatedAt() + outage + after.toMillis();
  }

  private ModelGroups groupsOf(ModelConfig model) {
    return byModel.computeIfAbsent(model.id(), unused -> new ModelGroups());
  }
}
