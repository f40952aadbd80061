package io.gramstream.it.faults;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The faults of one or more runs, and how long each kind kept events waiting. Thread-safe. */
final class Report {
  /** A kind of fault, and the moment from which its recovery is timed. */
  record Kind(String name, String timedFrom) {}

  private final Map<Kind, Integer> counts = new TreeMap<>(Comparator.comparing(Kind::name));
  private final Map<Kind, List<Double>> recoveries = new HashMap<>();

  synchronized void count(Kind kind) {
    counts.merge(kind, 1, Integer::sum);
  }

  /** A fault that the next one follows before the service is back has no such time. */
  synchronized void recovered(Kind kind, double seconds) {
    recoveries.computeIfAbsent(kind, unused -> new ArrayList<>()).add(seconds);
  }

  synchronized int faults() {
    return counts.values().stream().mapToInt(Integer::intValue).sum();
  }

  /** A table in Markdown. */
  @Override
  public synchronized String toString() {
    StringBuilder table =
        new StringBuilder(
            "| fault | times | recovery from | median | longest |\n" + "| --- ".repeat(5) + "|\n");
    counts.forEach(
        (kind, count) ->
            table.append(
                "| %s | %d | %s | %s |\n"
                    .formatted(kind.name(), count, kind.timedFrom(), times(kind))));
    return table.toString();
  }

  private String times(Kind kind) {
    List<Double> sorted = recoveries.getOrDefault(kind, List.of()).stream().sorted().toList();
    int count = sorted.size();
    if (count == 0) {
      return "|";
    }
    double median = (sorted.get((count - 1) / 2) + sorted.get(count / 2)) / 2;
    return "%.1f s | %.1f s".formatted(median, sorted.get(count - 1));
  }
}
