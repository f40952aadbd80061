package io.gramstream.internal.solver.problem;

import io.gramstream.moments.Moments;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.Updates;
import java.util.Locale;

/** Chooses between naive updates, on the rows, and covariance updates, on the Gram matrix. */
final class UpdateStrategy {
  /** From here, a path over fewer rows than features takes less work than forming the matrix. */
  private static final int WIDE = 1_000;

  /** From here, the matrix takes a quarter of a gigabyte. */
  private static final int VERY_WIDE = 8_000;

  private UpdateStrategy() {}

  /**
   * Whether to work on the rows.
   *
   * @throws FitOptionException if the options need what the moments cannot give
   */
  static boolean useNaiveUpdates(Moments moments, FitOptions options) {
    if (options.updates() == Updates.NAIVE) {
      if (!moments.holdsRows()) {
        throw new FitOptionException(
            "updates",
            "'updates' can be 'naive' only where the rows are kept, and these statistics hold"
                + " sums alone; use 'auto' or 'covariance'");
      }
      return true;
    }
    if (!moments.holdsRows()) {
      return false;
    }
    long width = moments.width();
    long bytes = Double.BYTES * width * (width + 1) / 2;
    boolean fits = moments.canFold() && bytes < Runtime.getRuntime().maxMemory();
    boolean byMethod = options.method() != Method.CD && options.method() != Method.LARS;
    if (byMethod || options.updates() == Updates.COVARIANCE) {
      if (!fits) {
        throw tooWide(byMethod ? "method" : "updates", options, width, bytes);
      }
      return false;
    }
    // The other solvers ask for whole rows of the matrix, so only its size speaks against it.
    boolean hasNaiveUpdates =
        options.method() == Method.CD && options.multiTarget() == MultiTarget.SEPARATE;
    return !fits
        || width > VERY_WIDE
        || (hasNaiveUpdates && width > WIDE && moments.count() < width);
  }

  private static FitOptionException tooWide(
      String key, FitOptions options, long width, long bytes) {
    return new FitOptionException(
        key,
        String.format(
            Locale.ROOT,
            "'%s' is '%s', which needs a matrix of %.1f GB for %d columns, more than can be held;"
                + " method 'cd' with updates 'naive' needs none",
            key,
            options.toMap().get(key),
            bytes / 1e9,
            width));
  }
}
