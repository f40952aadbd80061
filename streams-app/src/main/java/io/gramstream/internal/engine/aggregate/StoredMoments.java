package io.gramstream.internal.engine.aggregate;

import io.gramstream.moments.EffectiveCount;
import io.gramstream.moments.Moments;
import io.gramstream.moments.MomentsState;
import java.util.Arrays;

/**
 * Carries the effective count of some moments in their state, as two last kept rows of weight −0
 * with one value each: its rows, then its assumed share. Release 0.1.0 passes over rows of no
 * weight, so it can still read the state during a rolling upgrade. No real row has that weight.
 */
final class StoredMoments {
  private static final double MARK = -0.0;
  private static final int MARKED_ROWS = 2;

  private StoredMoments() {}

  /** The state, with the effective count unless {@link Moments#of(MomentsState)} derives it. */
  static MomentsState store(Moments moments) {
    MomentsState state = moments.state();
    EffectiveCount count = moments.effectiveCount();
    boolean unweighted = count.rows() == (double) state.count() && count.rows() == moments.weight();
    if (state.foldedWeight() == 0 || (unweighted && count.assumedShare() == 0)) {
      return state;
    }
    int rows = state.rowWeights().length;
    int values = state.denseValues().length;
    double[] weights = Arrays.copyOf(state.rowWeights(), rows + MARKED_ROWS);
    Arrays.fill(weights, rows, weights.length, MARK);
    int[] lengths = Arrays.copyOf(state.denseLengths(), weights.length);
    Arrays.fill(lengths, rows, lengths.length, 1);
    double[] dense = Arrays.copyOf(state.denseValues(), values + MARKED_ROWS);
    dense[values] = count.rows();
    dense[values + 1] = count.assumedShare();
    return new MomentsState(
        state.width(),
        state.count(),
        state.foldedWeight(),
        state.means(),
        state.meanRemainders(),
        state.comoments(),
        weights,
        lengths,
        dense,
        Arrays.copyOf(state.sparseLengths(), weights.length),
        state.sparseColumns(),
        state.sparseValues());
  }

  static Moments restore(MomentsState state) {
    double[] weights = state.rowWeights();
    if (weights.length == 0 || Double.compare(weights[weights.length - 1], MARK) != 0) {
      return Moments.of(state);
    }
    double[] dense = state.denseValues();
    int first = dense.length - MARKED_ROWS;
    return Moments.of(state, new EffectiveCount(dense[first], dense[first + 1]));
  }
}
