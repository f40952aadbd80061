package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.path.FitOptions;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;

/** Ends a path before it passes {@code max_nonzero} or {@code max_entered}. */
public final class PathLimit {
  private final int maxNonzero;
  private final int maxEntered;
  private final BitSet entered = new BitSet();
  private int points;
  private boolean ended;

  public PathLimit(FitOptions options) {
    maxNonzero = options.maxNonzero().orElse(Integer.MAX_VALUE);
    maxEntered = options.maxEntered().orElse(Integer.MAX_VALUE);
  }

  /** Solves at each lambda in turn, until a limit ends the path. */
  public static void solvePath(
      double[] lambdas, FitOptions options, PathSink sink, DoubleFunction<Solution> solver) {
    PathLimit limit = new PathLimit(options);
    for (int k = 0; k < lambdas.length && !limit.hasEnded(); k++) {
      Interruption.check();
      Solution solution = solver.apply(lambdas[k]);
      if (limit.admits(solution.coefficients(), sink::warn)) {
        sink.add(solution);
      }
    }
  }

  /**
   * Whether the path may go on to a point. The first refusal warns, and every later point is
   * refused too. A path is never empty: a first point past a limit is admitted, as the only one.
   */
  public boolean admits(double[] coefficients, Consumer<String> warnings) {
    if (ended) {
      return false;
    }
    int nonzero = 0;
    for (int j = 0; j < coefficients.length; j++) {
      if (coefficients[j] != 0) {
        nonzero++;
        entered.set(j);
      }
    }
    if (nonzero > maxNonzero) {
      end("max_nonzero", maxNonzero, nonzero + " features are non-zero", warnings);
    } else if (entered.cardinality() > maxEntered) {
      end("max_entered", maxEntered, entered.cardinality() + " features have entered", warnings);
    }
    return points++ == 0 || !ended;
  }

  /** Whether no later point will be admitted. */
  public boolean hasEnded() {
    return ended;
  }

  private void end(String key, int limit, String excess, Consumer<String> warnings) {
    ended = true;
    warnings.accept(
        points == 0
            ? "%s is %d, but %s at the first point, so the path is that point alone"
                .formatted(key, limit, excess)
            : "%s is %d, so the path ends after point %d: %s at the next"
                .formatted(key, limit, points, excess));
  }
}
