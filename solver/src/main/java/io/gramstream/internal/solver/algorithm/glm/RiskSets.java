package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.ResponseColumns;
import io.gramstream.path.Ties;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Who is at risk when. The distinct event times are numbered by stratum and then by time, so each
 * row is at risk at a range of them. Rows are numbered in the order of a pass.
 */
final class RiskSets {
  // By row.
  final double[] weights;
  final int[] from;
  final int[] to;

  /** The rows with an event, which is at the last time of their range. */
  final BitSet events = new BitSet();

  // By event time.
  final double[] eventWeights;

  /** The equal steps in which a time's events leave its risk set: one, by Breslow's rule. */
  final int[] steps;

  /** The greatest log partial likelihood: that of a model in which only the events are at risk. */
  final double saturated;

  RiskSets(FoldRows rows, Ties ties) {
    ResponseColumns response = rows.data().response();
    List<DoubleStream.Builder> byStratum =
        Stream.generate(DoubleStream::builder).limit(response.levels()).toList();
    DoubleStream.Builder rowWeights = DoubleStream.builder();
    rows.forEach(
        (block, i) -> {
          rowWeights.add(block.weights()[i]);
          if (block.targets()[i] > 0) {
            byStratum.get(response.level(block, i)).add(response.stop(block, i));
          }
        });
    weights = rowWeights.build().toArray();
    double[][] times =
        byStratum.stream()
            .map(own -> own.build().sorted().distinct().toArray())
            .toArray(double[][]::new);
    int[] first = new int[times.length + 1];
    for (int s = 0; s < times.length; s++) {
      first[s + 1] = first[s] + times[s].length;
    }
    from = new int[weights.length];
    to = new int[weights.length];
    eventWeights = new double[first[times.length]];
    steps = new int[eventWeights.length];
    double[] standsFor = new double[weights.length];
    int[] next = {0};
    rows.forEach(
        (block, i) -> {
          int row = next[0]++;
          int stratum = response.level(block, i);
          from[row] = first[stratum] + countUpTo(times[stratum], response.start(block, i));
          to[row] = first[stratum] + countUpTo(times[stratum], response.stop(block, i));
          if (block.targets()[i] > 0) {
            events.set(row);
            eventWeights[timeOf(row)] += weights[row];
            steps[timeOf(row)] = ties == Ties.EFRON ? steps[timeOf(row)] + 1 : 1;
            standsFor[row] = 1 / block.targets()[i];
          }
        });
    saturated = saturated(standsFor);
  }

  int times() {
    return steps.length;
  }

  int timeOf(int event) {
    return to[event] - 1;
  }

  /** Where a row's range ends if the time of its own event is left out. */
  int survivesTo(int row) {
    return events.get(row) ? to[row] - 1 : to[row];
  }

  /** A sampled event stands for several, but they need not be tied with it. */
  private double saturated(double[] standsFor) {
    double sum = 0;
    for (int row = events.nextSetBit(0); row >= 0; row = events.nextSetBit(row + 1)) {
      double others = eventWeights[timeOf(row)] - weights[row];
      sum -=
          weights[row]
              * Math.log(Math.max(Double.MIN_VALUE, others + weights[row] / standsFor[row]));
    }
    for (int t = 0; t < times(); t++) {
      sum -= eventWeights[t] * meanLogRemaining(t);
    }
    return sum;
  }

  /** The share of a time's events that are still at risk at one of its steps. */
  double remaining(int time, int step) {
    return 1 - (double) step / steps[time];
  }

  double meanLogRemaining(int time) {
    double sum = 0;
    for (int k = 1; k < steps[time]; k++) {
      sum += Math.log(remaining(time, k));
    }
    return sum / steps[time];
  }

  private static int countUpTo(double[] rising, double time) {
    int found = Arrays.binarySearch(rising, time);
    return found >= 0 ? found + 1 : -found - 1;
  }
}
