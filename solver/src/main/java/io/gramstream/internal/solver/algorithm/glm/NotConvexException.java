package io.gramstream.internal.solver.algorithm.glm;

/** A sample's correction has outweighed the curvature of the rows that it corrects. */
final class NotConvexException extends RuntimeException {
  private static final long serialVersionUID = 1;

  NotConvexException() {
    super("the corrected deviance is not convex", null, false, false);
  }
}
