package io.gramstream.internal.features.predict;

import io.gramstream.internal.features.formula.Atom;
import java.util.List;

/**
 * What a fit says of the levels that its rows had, beyond those with a coefficient.
 *
 * @param features more features of the fit, by name
 * @param absentReferences the reference levels that no row had, as {@link #referenceName} has them
 * @param complete whether every feature of a factor is here or has a coefficient
 */
public record KnownLevels(List<String> features, List<String> absentReferences, boolean complete) {
  /** The name that a factor's reference level would have as a feature: {@code shop=north}. */
  public static String referenceName(Atom.Factor factor) {
    return factor.affixes().prefix() + factor.reference();
  }
}
