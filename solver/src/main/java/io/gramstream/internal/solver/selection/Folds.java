package io.gramstream.internal.solver.selection;

import io.gramstream.path.RegressionPath;
import java.util.List;

/** A dataset's folds, as cross-validation needs them. */
public interface Folds {
  /** What one fold says of one target's path: an error for each point. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Score(double[] errors, boolean converged) {}

  /** Their number, empty ones included; 0 if the rows are not in folds. */
  int count();

  /** The weight of each one that has rows. */
  double[] weights();

  /** For each of those and each target, the score of its complement's fit at the paths' lambdas. */
  List<List<Score>> score(List<RegressionPath> paths);
}
