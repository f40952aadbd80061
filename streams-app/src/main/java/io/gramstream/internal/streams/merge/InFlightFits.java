package io.gramstream.internal.streams.merge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** The jobs of one task that are with the workers: one for a group at most. */
final class InFlightFits {
  private static final int MIN_JOBS = 4;
  private static final int MAX_JOBS = 1024;
  private static final long MAX_BYTES = 8 << 20;

  /** A job that has ended, and what it threw. */
  record Done(String key, FitTask job, @Nullable Throwable failure) {}

  private record Submitted(FitTask job, Future<?> future) {}

  private final Map<String, Submitted> jobs = new LinkedHashMap<>();
  private long bytes;

  boolean has(String key) {
    return jobs.containsKey(key);
  }

  boolean isEmpty() {
    return jobs.isEmpty();
  }

  boolean hasRoom() {
    return jobs.size() < (bytes < MAX_BYTES ? MAX_JOBS : MIN_JOBS);
  }

  void add(String key, FitTask job, Future<?> future) {
    jobs.put(key, new Submitted(job, future));
    bytes += size(job);
  }

  List<Done> takeDone() {
    List<Done> done = new ArrayList<>();
    jobs.forEach(
        (key, submitted) -> {
          if (submitted.future().isDone()) {
            done.add(new Done(key, submitted.job(), failure(submitted.future())));
          }
        });
    for (Done each : done) {
      jobs.remove(each.key());
      bytes -= size(each.job());
    }
    return done;
  }

  void cancelAll() {
    jobs.values().forEach(submitted -> submitted.future().cancel(true));
  }

  private static long size(FitTask job) {
    return job.head().getSnapshotBytes() + job.head().getJournalBytes();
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
