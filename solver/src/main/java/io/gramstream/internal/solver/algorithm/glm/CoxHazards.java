package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The baseline hazard at some coefficients, and what follows from it (Therneau and Grambsch, 2000).
 * At a time whose events have the weight d and leave in m steps, step k has the hazard
 *
 * <pre>d / m / (risk of the survivors + (1 − k / m) × risk of the events)</pre>
 *
 * where a row's risk is its weight times e to its link.
 */
final class CoxHazards {
  private static final double[] ONE = {1};

  /** Takes the risk-weighted mean of the features at one step of an event time. */
  interface MeanAction {
    void accept(int time, double[] mean);
  }

  private final FoldRows rows;
  private final RiskSets sets;

  /** Less the largest, which changes no ratio and lets none overflow. */
  final double[] links;

  private final RangeSums survivorRisks;
  private final double[] eventRisks;

  /** By time, the mean log of its steps' risks. */
  final double[] logRisks;

  /** By time, the hazard of a row that survives it, and of one that has its event then. */
  final RangeSums hazards;

  final double[] eventHazards;

  CoxHazards(FoldRows rows, RiskSets sets, LinearPredictors predictors) {
    this.rows = rows;
    this.sets = sets;
    links = new double[sets.weights.length];
    int[] next = {0};
    rows.forEach((block, i) -> links[next[0]++] = predictors.of(block, i) + block.offsets()[i]);
    double shift = Arrays.stream(links).max().orElse(0);
    survivorRisks = new RangeSums(sets.times(), 1);
    eventRisks = new double[sets.times()];
    for (int row = 0; row < links.length; row++) {
      links[row] -= shift;
      double risk = risk(row);
      survivorRisks.add(sets.from[row], sets.survivesTo(row), risk, ONE);
      if (sets.events.get(row)) {
        eventRisks[sets.timeOf(row)] += risk;
      }
    }
    survivorRisks.pushDown();
    logRisks = new double[sets.times()];
    hazards = new RangeSums(sets.times(), 1);
    eventHazards = new double[sets.times()];
    for (int t = 0; t < sets.times(); t++) {
      for (int k = 0; k < sets.steps[t]; k++) {
        double hazard = sets.eventWeights[t] / sets.steps[t] / stepRisk(t, k);
        logRisks[t] += Math.log(stepRisk(t, k)) / sets.steps[t];
        hazards.at(t)[0] += hazard;
        eventHazards[t] += sets.remaining(t, k) * hazard;
      }
    }
    hazards.pullUp();
  }

  /** The log partial likelihood; NaN if the links are so far apart that a risk set underflows. */
  double logLikelihood() {
    double sum =
        sets.events.stream()
            .mapToDouble(row -> sets.weights[row] * (links[row] - logRisks[sets.timeOf(row)]))
            .sum();
    return Double.isFinite(sum) ? sum : Double.NaN;
  }

  /** The baseline hazard over a row's time at risk. */
  double cumulativeHazard(int row) {
    double[] sum = {sets.events.get(row) ? eventHazards[sets.timeOf(row)] : 0};
    hazards.addSum(sets.from[row], sets.survivesTo(row), sum);
    return sum[0];
  }

  /** The events that the model expects of a row of weight 1. */
  double expectedEvents(int row) {
    return Math.exp(links[row]) * cumulativeHazard(row);
  }

  /**
   * Visits each step of each event time, with the mean of some centred features in rising order.
   */
  void forEachMean(int[] features, MeanAction action) {
    int[] positions = rows.data().columnPositions(features);
    RangeSums survivors = new RangeSums(sets.times(), features.length);
    double[][] events = new double[sets.times()][features.length];
    double[] origin = IntStream.of(features).mapToDouble(j -> -rows.centres()[j]).toArray();
    double[] x = new double[features.length];
    int[] next = {0};
    rows.forEach(
        (block, i) -> {
          int row = next[0]++;
          System.arraycopy(origin, 0, x, 0, x.length);
          block.addRowTo(i, positions, x);
          survivors.add(sets.from[row], sets.survivesTo(row), risk(row), x);
          if (sets.events.get(row)) {
            Vectors.axpy(risk(row), x, events[sets.timeOf(row)]);
          }
        });
    survivors.pushDown();
    for (int t = 0; t < sets.times(); t++) {
      for (int k = 0; k < sets.steps[t]; k++) {
        for (int j = 0; j < x.length; j++) {
          x[j] = (survivors.at(t)[j] + sets.remaining(t, k) * events[t][j]) / stepRisk(t, k);
        }
        action.accept(t, x);
      }
    }
  }

  private double risk(int row) {
    return sets.weights[row] * Math.exp(links[row]);
  }

  private double stepRisk(int time, int step) {
    return survivorRisks.at(time)[0] + sets.remaining(time, step) * eventRisks[time];
  }
}
