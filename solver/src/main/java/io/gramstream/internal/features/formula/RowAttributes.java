package io.gramstream.internal.features.formula;

import java.util.List;

/**
 * The sparse columns of a row that are no features. They have negative terms, which are stored, so
 * the numbers here never change.
 *
 * <p>A multinomial row has the target 1, and the value 1 in the column of its class. A Cox row has
 * the target 1 for an event and 0 if it is censored, a {@link #STOP}, perhaps a {@link #START}, and
 * perhaps the value 1 in the column of its stratum.
 */
public final class RowAttributes {
  public static final int CLASS = -1;
  public static final int STRATUM = -2;

  /** The time of the event or of the censoring. */
  public static final FeatureKey STOP = new FeatureKey(-3, List.of());

  /**
   * The time after which the row is at risk. Without it, it is at risk at any time until its stop.
   */
  public static final FeatureKey START = new FeatureKey(-4, List.of());

  /** What a live model notes about a row of its sample. */
  public static final int NOTE = -5;

  private RowAttributes() {}

  public static FeatureKey ofClass(String level) {
    return new FeatureKey(CLASS, List.of(level));
  }

  /** The stratum with these levels, one for each argument of {@code strata}. */
  public static FeatureKey ofStratum(List<String> levels) {
    return new FeatureKey(STRATUM, levels);
  }

  /** The target of one class's path, such as {@code species=Adelie}. */
  public static String classTarget(String target, String level) {
    return target + "=" + level;
  }
}
