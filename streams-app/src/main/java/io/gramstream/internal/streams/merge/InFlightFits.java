package io.gramstream.internal.streams.merge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** The tasks that one merge stage has submitted to the workers: at most one for each group. */
final class InFlightFits {
  private static final int MIN_TASKS = 4;
  private static final int MAX_TASKS = 1024;
  private static final long MAX_BYTES = 8 << 20;

  /** A task that has ended, and what it threw. */
  record Finished(String key, FitTask task, @Nullable Throwable failure) {}

  private record Submitted(FitTask task, Future<?> future) {}

  private final Map<String, Submitted> tasks = new LinkedHashMap<>();
  private long bytes;

  boolean contains(String key) {
    return tasks.containsKey(key);
  }

  boolean isEmpty() {
    return tasks.isEmpty();
  }

  boolean hasCapacity() {
    return tasks.size() < (bytes < MAX_BYTES ? MAX_TASKS : MIN_TASKS);
  }

  void add(String key, FitTask task, Future<?> future) {
    tasks.put(key, new Submitted(task, future));
    bytes += size(task);
  }

  List<Finished> removeDone() {
    List<Finished> done = new ArrayList<>();
    tasks.forEach(
        (key, submitted) -> {
          if (submitted.future().isDone()) {
            done.add(new Finished(key, submitted.task(), failure(submitted.future())));
          }
        });
    for (Finished each : done) {
      tasks.remove(each.key());
      bytes -= size(each.task());
    }
    return done;
  }

  /** Cancels the tasks of the groups whose keys have this prefix, and returns them. */
  List<Finished> cancel(String prefix) {
    List<Finished> cancelled = new ArrayList<>();
    for (String key : tasks.keySet().stream().filter(key -> key.startsWith(prefix)).toList()) {
      Submitted submitted = Objects.requireNonNull(tasks.remove(key));
      submitted.future().cancel(true);
      bytes -= size(submitted.task());
      cancelled.add(new Finished(key, submitted.task(), null));
    }
    return cancelled;
  }

  private static long size(FitTask task) {
    return task.head().getSnapshotBytes() + task.head().getJournalBytes();
  }

  private static @Nullable Throwable failure(Future<?> done) {
    try {
      done.get();
      return null;
    } catch (ExecutionException e) {
      return e.getCause();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
