package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.path.Ties;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Each row's influence on a Cox fit (Lin and Wei, 1989). A partial likelihood is no sum over rows,
 * but to first order its deviance and score are the sums of these.
 */
public final class CoxInfluence {
  /**
   * The influence of a row of weight 1. Its score is (x − eventMean) for an event, less expected ×
   * (x − exposureMean).
   *
   * @param expected the events that the model expects of it
   * @param exposureMean the features' mean in its risk sets, weighted by their hazards
   * @param eventMean their mean in the risk set of its event; empty if it is censored
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record OfRow(
      double deviance, double expected, double[] exposureMean, double[] eventMean) {}

  private final RiskSets sets;
  private final CoxHazards hazards;
  private final double[] centres;

  // By event time.
  private final double[][] means;
  private final RangeSums hazardTimesMeans;
  private final double[] saturated;

  /** The influences at some coefficients, by Efron's rule for ties. */
  public CoxInfluence(GlmData data, double[] coefficients) {
    ColumnSummaries summaries = ColumnSummaries.of(data, fold -> true);
    centres = IntStream.range(0, data.features()).mapToDouble(summaries::mean).toArray();
    FoldRows rows = new FoldRows(data, fold -> true, centres);
    sets = new RiskSets(rows, Ties.EFRON);
    hazards =
        new CoxHazards(
            rows, sets, rows.predictors(Arrays.copyOf(coefficients, centres.length + 1)));
    means = new double[sets.times()][centres.length];
    hazards.forEachMean(
        IntStream.range(0, centres.length).toArray(),
        (time, mean) -> Vectors.axpy(1.0 / sets.steps[time], mean, means[time]));
    hazardTimesMeans = new RangeSums(sets.times(), centres.length);
    saturated = new double[sets.times()];
    for (int t = 0; t < sets.times(); t++) {
      Vectors.axpy(hazards.hazards.at(t)[0], means[t], hazardTimesMeans.at(t));
      saturated[t] = -Math.log(sets.eventWeights[t]) - sets.meanLogRemaining(t);
    }
    hazardTimesMeans.pullUp();
  }

  /** The influence of a row, numbered among those of the data's blocks that have weight. */
  public OfRow of(int row) {
    double expected = hazards.expectedEvents(row);
    double deviance = 2 * expected;
    double[] sum = new double[centres.length];
    hazardTimesMeans.addSum(sets.from[row], sets.survivesTo(row), sum);
    double[] eventMean = {};
    if (sets.events.get(row)) {
      int time = sets.timeOf(row);
      deviance += 2 * (saturated[time] + hazards.logRisks[time] - hazards.links[row] - 1);
      Vectors.axpy(hazards.eventHazards[time], means[time], sum);
      eventMean = centres.clone();
      Vectors.axpy(1, means[time], eventMean);
    }
    double[] exposureMean = centres.clone();
    Vectors.axpy(expected > 0 ? 1 / hazards.cumulativeHazard(row) : 0, sum, exposureMean);
    return new OfRow(deviance, expected, exposureMean, eventMean);
  }
}
