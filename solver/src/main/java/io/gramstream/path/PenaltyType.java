package io.gramstream.path;

import java.util.Locale;

/** The part of the penalty that sets coefficients to 0. {@code alpha} adds a ridge term to each. */
public enum PenaltyType {
  /** The L1 norm. */
  ELASTIC_NET,
  /**
   * For each {@linkplain Dataset#withTerms term}, the Euclidean norm of its coefficients times the
   * root of their number, so that a factor or a spline enters whole.
   */
  GROUP_LASSO,
  /** The minimax concave penalty, which shrinks a coefficient less the larger it is. */
  MCP,
  /** The smoothly clipped absolute deviation: the L1 norm near 0, and then like {@link #MCP}. */
  SCAD;

  /** Whether it takes a {@code concavity}. Its objective can then have several local minima. */
  public boolean isConcave() {
    return this == MCP || this == SCAD;
  }

  /** The name in model files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
