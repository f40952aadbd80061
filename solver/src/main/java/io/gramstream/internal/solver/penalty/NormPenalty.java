package io.gramstream.internal.solver.penalty;

import io.gramstream.path.FitOptions;

/**
 * The part of a penalty that sets coefficients to 0, as a function of a group's norm or of one
 * coefficient's magnitude. It is concave and piecewise quadratic, and its slope at 0 is the
 * <em>threshold</em>.
 */
public interface NormPenalty {
  static NormPenalty of(FitOptions options) {
    return switch (options.penalty()) {
      case ELASTIC_NET, GROUP_LASSO -> new Lasso();
      case MCP -> new Mcp(options.concavity());
      case SCAD -> new Scad(options.concavity());
    };
  }

  double value(double norm, double threshold);

  double slope(double norm, double threshold);

  /** The second derivative, which is 0 or less. */
  double curvature(double norm, double threshold);

  /**
   * The change in value as the norm grows. Within a quadratic piece, a tiny one keeps its digits.
   */
  default double change(double norm, double growth, double threshold) {
    double end = norm + growth;
    double curvature = curvature(norm, threshold);
    boolean onePiece =
        curvature == curvature(end, threshold)
            && (curvature < 0 || slope(norm, threshold) == slope(end, threshold));
    return onePiece
        ? growth * slope(norm + growth / 2, threshold)
        : value(end, threshold) - value(norm, threshold);
  }
}
