package io.gramstream.moments;

/**
 * Kish's effective sample size, (Σw)² / Σw²: how many rows of equal weight would estimate a mean as
 * well. It does not depend on the unit of the weights.
 *
 * @param rows from 1 to the number of rows; 0 while no row has any weight
 * @param assumedShare the share of the weight, from 0 to 1, in rows that were {@linkplain
 *     Moments#of(MomentsState) restored} without this figure, and so count as equally heavy
 */
public record EffectiveCount(double rows, double assumedShare) {
  /**
   * Checks the figures.
   *
   * @throws IllegalArgumentException if one is out of its range
   */
  public EffectiveCount {
    MomentsChecks.nonNegative("the effective number of rows", rows);
    if (!(assumedShare >= 0 && assumedShare <= 1)) {
      throw new IllegalArgumentException("the assumed share is " + assumedShare + ", not 0 to 1");
    }
  }

  /** Whether {@link #rows} is right to 1%, even if one row has all the assumed share. */
  public boolean isReliable() {
    return assumedShare * assumedShare * rows <= 0.01;
  }
}
