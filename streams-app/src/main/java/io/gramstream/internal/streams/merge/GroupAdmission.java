package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.Trigger;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.streams.stage.HealthProblems;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Admits a task's groups, up to each model's limit, and says when an idle one expires. */
final class GroupAdmission {
  private static final Logger LOG = LoggerFactory.getLogger(GroupAdmission.class);

  /** One model's groups in this task. */
  private static final class Census {
    private final LogRateLimiter refusals = new LogRateLimiter();
    private long count;
    private long lastDeltaAt;

    /** How long the task may have stood still before this start. */
    private long outage;
  }

  private final Map<String, Census> censuses = new HashMap<>();
  private final DueQueue expiries = new DueQueue();
  private final LogRateLimiter stops = new LogRateLimiter();
  private final HealthProblems.Scope problems;
  private long startedAt;

  GroupAdmission(HealthProblems.Scope problems) {
    this.problems = problems;
  }

  /** A group as messages name it. */
  static String name(String key) {
    return quote(key.substring(0, key.length() - 1));
  }

  /** Counts a group that the store had at the start. */
  void resume(String key, GroupHead head, ModelConfig model) {
    Census census = censusOf(model);
    census.count++;
    census.lastDeltaAt = Math.max(census.lastDeltaAt, head.getUpdatedAt());
    expiries.add(key, expiry(head, model));
    if (head.getRefusal() != null) {
      reportStopped(key, head.getRefusal());
    }
  }

  /** Makes a group take no more rows, and says so. The caller saves the head. */
  void stop(String key, GroupHead head, String cause, long now) {
    if (head.getRefusal() == null) {
      head.setRefusal(cause);
      String message = reportStopped(key, cause);
      if (stops.admits(now)) {
        LOG.error("{}{}", message, stops.ending());
      }
    }
  }

  /**
   * Starts the clock. Rows may have piled up unread while the task stood still, so that time does
   * not count as idle; all that is known of it is that it began after the model's last delta.
   */
  void start(long now) {
    startedAt = now;
    censuses.values().forEach(census -> census.outage = Math.max(0, now - census.lastDeltaAt));
  }

  /** Whether a group may take a delta; its head is null if it is new. */
  boolean admit(String key, @Nullable GroupHead head, ModelConfig model, long now) {
    Census census = censusOf(model);
    String refusal = head == null ? null : head.getRefusal();
    if (head == null && census.count >= model.guards().maxGroups()) {
      refusal = "the model has " + census.count + " groups on this partition already (max_groups)";
    }
    if (refusal != null && census.refusals.admits(now)) {
      LOG.error("new rows of {} are left out: {}{}", name(key), refusal, census.refusals.ending());
    }
    if (refusal == null && head == null) {
      census.count++;
      Duration after = model.guards().expireAfter();
      expiries.add(key, after == null ? Trigger.NEVER : now + after.toMillis());
    }
    return refusal == null;
  }

  /** When some group may expire next. */
  long nextReview() {
    return expiries.nextDue();
  }

  /** The group whose turn that is; it must now get its {@link #review}. */
  String takeNext() {
    return expiries.removeNext();
  }

  /**
   * Says whether a group has expired. Its entry is not moved at each delta, so one that has had any
   * since gets a later turn.
   *
   * @param earliest the time before which it must be kept
   */
  boolean review(String key, GroupHead head, ModelConfig model, long earliest, long now) {
    long due = Math.max(expiry(head, model), earliest);
    if (due > now) {
      expiries.add(key, due);
      return false;
    }
    censusOf(model).count--;
    problems.resolve(key);
    return true;
  }

  private String reportStopped(String key, String cause) {
    String message = name(key) + " has stopped: " + cause;
    problems.report(key, message);
    return message;
  }

  private long expiry(GroupHead head, ModelConfig model) {
    Duration after = model.guards().expireAfter();
    long outage = head.getUpdatedAt() < startedAt ? censusOf(model).outage : 0;
    return after == null ? Trigger.NEVER : head.getUpdatedAt() + outage + after.toMillis();
  }

  private Census censusOf(ModelConfig model) {
    return censuses.computeIfAbsent(model.name(), unused -> new Census());
  }
}
