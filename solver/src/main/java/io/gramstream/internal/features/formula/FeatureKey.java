package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.FactorLevels;
import java.util.List;

/**
 * A feature's identity: its term's index in the formula, and a part for each {@link Atom} of that
 * term. The sort order does not depend on the order of the rows.
 */
public record FeatureKey(int term, List<String> parts) implements Comparable<FeatureKey> {
  /** Whether it is a feature, and not one of the {@link RowAttributes}. */
  public boolean isFeature() {
    return term >= 0;
  }

  @Override
  public int compareTo(FeatureKey other) {
    int order = Integer.compare(term, other.term);
    for (int i = 0; order == 0 && i < parts.size(); i++) {
      order = FactorLevels.compare(parts.get(i), other.parts.get(i));
    }
    return order;
  }
}
