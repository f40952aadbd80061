package io.gramstream.internal.solver.selection;

import io.gramstream.path.RegressionPath;
import java.util.List;

/** A dataset's folds, as cross-validation needs them. */
public interface Folds {
  /** One fold's validation error at each point of one target's path. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record FoldScore(double[] errors, boolean converged) {}

  /** Their number, empty ones included; 0 if the rows are not in folds. */
  int count();

  /** The weight of each one that has rows. */
  double[] weights();

  /** For each of those and each target, the score of its complement's fit at the paths' lambdas. */
  List<List<FoldScore>> score(List<RegressionPath> paths);

  /** What makes the errors of this path doubtful, a sentence each. */
  default List<String> warnings(RegressionPath path) {
    return List.of();
  }
}
