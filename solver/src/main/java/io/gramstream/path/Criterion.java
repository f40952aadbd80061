package io.gramstream.path;

import java.util.Locale;

/** A rule that selects one point of a path. */
public enum Criterion {
  /** The least Bayesian information criterion. */
  BIC,
  /** The least Akaike information criterion. */
  AIC,
  /** The least Mallows' Cp. */
  CP,
  /** The end of the path. */
  LAST,
  /** The least cross-validated error. */
  CV_MIN,
  /** The largest lambda whose cross-validated error is within a standard error of the least. */
  CV_1SE,
  /** The least extended BIC, on the effective number of rows. It holds for wide data too. */
  EBIC;

  /** The name in model files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
