package io.gramstream.benchmarks.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Times tasks after a JIT warm-up. */
final class Stopwatch {
  private static final double WARM_UP_SECONDS = 4;
  private static final double MEASURED_SECONDS = 2;
  private static final int MIN_RUNS = 3;

  private Stopwatch() {}

  /** The median seconds of each task. They are interleaved, so that noise affects them alike. */
  static List<Double> medians(Runnable... tasks) {
    run(tasks, WARM_UP_SECONDS);
    return run(tasks, MEASURED_SECONDS).stream()
        .map(times -> times.stream().sorted().toList().get(times.size() / 2))
        .toList();
  }

  static double median(Runnable task) {
    return medians(task).get(0);
  }

  private static List<List<Double>> run(Runnable[] tasks, double seconds) {
    List<List<Double>> times =
        Stream.<List<Double>>generate(ArrayList::new).limit(tasks.length).toList();
    long end = System.nanoTime() + (long) (seconds * 1e9);
    while (System.nanoTime() < end || times.get(0).size() < MIN_RUNS) {
      for (int i = 0; i < tasks.length; i++) {
        long began = System.nanoTime();
        tasks[i].run();
        times.get(i).add((System.nanoTime() - began) / 1e9);
      }
    }
    return times;
  }
}
