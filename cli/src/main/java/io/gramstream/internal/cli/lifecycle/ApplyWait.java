package io.gramstream.internal.cli.lifecycle;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Progress;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.GroupMembers;
import io.gramstream.internal.streams.admin.ModelsTopic;
import io.gramstream.internal.streams.admin.ProgressTimeout;
import io.gramstream.internal.streams.admin.RefitCall;
import io.gramstream.internal.streams.admin.Rollout;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import io.gramstream.streams.errors.ModelException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Waits for a change of models that has begun. The service finishes it without the caller too. */
public record ApplyWait(
    ClusterAdmin cluster, String application, Duration timeout, Terminal terminal) {
  /**
   * Waits until the tasks have done what a revision asks, and these models have published their
   * fits.
   *
   * @throws CommandException if a later {@code apply} has replaced it
   */
  public void await(long applied, List<String> changed) {
    untilSettled(applied);
    ModelsTopic models = new ModelsTopic(cluster, application);
    try {
      changed.forEach(this::untilPublished);
    } catch (ModelException e) {
      requireCurrent(models.read(), applied);
      throw e;
    }
    requireCurrent(models.read(), applied);
  }

  private static void requireCurrent(StoredRevision revision, long applied) {
    if (revision.getApplied() != applied) {
      throw CommandException.failed(
          "this change was begun, but a later 'apply' has since replaced it; see 'gramstream status'");
    }
  }

  private void untilSettled(long applied) {
    ModelsTopic models = new ModelsTopic(cluster, application);
    ProgressTimeout progress = new ProgressTimeout(timeout);
    List<Long> seen = List.of();
    long most = 0;
    try (Rollout rollout = new Rollout(cluster, application);
        Progress line = terminal.progress("catching up", 0, "offsets")) {
      long shown = 0;
      for (StoredRevision revision = models.read(); ; revision = models.read()) {
        requireCurrent(revision, applied);
        if (revision.getSettled()) {
          return;
        }
        rollout.advance(revision);
        long left = rollout.offsetsLeft();
        most = Math.max(most, left);
        line.advance(Math.max(0, most - left - shown));
        shown = Math.max(shown, most - left);
        if (!seen.equals(List.of(revision.getNumber(), left))) {
          seen = List.of(revision.getNumber(), left);
          progress.reset();
        }
        progress.check(
            "the change is stored, and the service will finish it, but application "
                + quote(application)
                + " has shown no progress");
      }
    }
  }

  /** Waits until a model has published the fits of every event so far, and says what they are. */
  private void untilPublished(String model) {
    List<String> failures = new ArrayList<>();
    Map<Map<String, String>, Long> rows = new HashMap<>();
    RefitCall.Listener listener =
        new RefitCall.Listener() {
          @Override
          public void fit(PathRecord path) {
            rows.put(path.getGroup(), path.getRows());
          }

          @Override
          public void failure(String cause) {
            failures.add(cause);
          }
        };
    GroupMembers.awaitInstance(cluster, application, timeout);
    RefitCall.call(
        cluster,
        application,
        new FitRequest(model, Map.of(), Map.of(), null, 1, true, null),
        timeout,
        listener);
    String total =
        NumberFormats.count(rows.values().stream().mapToLong(Long::longValue).sum(), "row");
    String groups =
        rows.isEmpty() || rows.containsKey(Map.of())
            ? ""
            : " in " + NumberFormats.count(rows.size(), "group");
    terminal.print(model + (rows.isEmpty() ? ": no fit yet" : ": fitted " + total + groups));
    if (!failures.isEmpty()) {
      terminal.warn(
          "%s without a fit, such as %s"
              .formatted(NumberFormats.count(failures.size(), "group"), failures.get(0)));
    }
  }
}
