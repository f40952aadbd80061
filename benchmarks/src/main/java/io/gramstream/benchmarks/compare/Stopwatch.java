package io.gramstream.benchmarks.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Times work once the JVM has compiled it. */
final class Stopwatch {
  private static final double WARM_UP_SECONDS = 4;
  private static final double MEASURED_SECONDS = 2;
  private static final int MIN_RUNS = 3;

  private Stopwatch() {}

  /** The median seconds of each piece of work. They take turns, so that noise hits them alike. */
  static List<Double> medians(Runnable... works) {
    run(works, WARM_UP_SECONDS);
    return run(works, MEASURED_SECONDS).stream()
        .map(times -> times.stream().sorted().toList().get(times.size() / 2))
        .toList();
  }

  static double median(Runnable work) {
    return medians(work).get(0);
  }

  private static List<List<Double>> run(Runnable[] works, double seconds) {
    List<List<Double>> times =
        Stream.<List<Double>>generate(ArrayList::new).limit(works.length).toList();
    long end = System.nanoTime() + (long) (seconds * 1e9);
    while (System.nanoTime() < end || times.get(0).size() < MIN_RUNS) {
      for (int i = 0; i < works.length; i++) {
        long began = System.nanoTime();
        works[i].run();
        times.get(i).add((System.nanoTime() - began) / 1e9);
      }
    }
    return times;
  }
}
