package io.gramstream.path;

import java.util.Locale;

/** How a Cox model treats events at the same time. */
public enum Ties {
  /** They leave the risk set in equal parts (Efron, 1977). */
  EFRON,

  /**
   * Each has the whole risk set (Breslow, 1974), which shrinks the coefficients if ties are many.
   */
  BRESLOW;

  /** The name in model files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
