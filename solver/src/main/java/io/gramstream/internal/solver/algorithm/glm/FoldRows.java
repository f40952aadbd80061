package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.kernel.Interruption;
import java.util.function.IntPredicate;

/**
 * The rows of some folds whose likelihood is computed exactly: the retained ones, then any sample.
 *
 * @param centres what is taken off each feature
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record FoldRows(GlmData data, IntPredicate folds, double[] centres) {
  interface RowAction {
    void accept(RowBlock block, int row);
  }

  /** One pass. Its order is always the same. */
  void forEach(RowAction action) {
    for (RowBlock block : blocks()) {
      Interruption.check();
      for (int i = 0; i < block.size(); i++) {
        if (includes(block, i)) {
          action.accept(block, i);
        }
      }
    }
  }

  Iterable<RowBlock> blocks() {
    return RowBlock.concat(data.blocks(), data.condensed().sample().blocks());
  }

  boolean includes(RowBlock block, int row) {
    return block.weights()[row] > 0 && folds.test(data.foldOf(block, row));
  }

  /** The linear predictors at some coefficients, which their centred intercept follows. */
  LinearPredictors predictors(double[] point) {
    return new LinearPredictors(data.featureOfColumn(), centres, point);
  }

  /** Empty working moments of some features, in rising order. */
  WorkingRows working(int[] features) {
    return new WorkingRows(data.columnPositions(features), features.length);
  }
}
