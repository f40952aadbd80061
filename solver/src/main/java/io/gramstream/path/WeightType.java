package io.gramstream.path;

import java.util.Locale;

/** What the rows' weights stand for, which decides the sample size of {@link Criterion#EBIC}. */
public enum WeightType {
  /** Only their ratios matter. The sample size is (Σw)² / Σw². */
  RELATIVE,
  /** Repeats of a row, trials or exposure. The sample size is Σw. */
  FREQUENCY;

  /** The name in model files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
