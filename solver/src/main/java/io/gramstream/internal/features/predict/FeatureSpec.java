package io.gramstream.internal.features.predict;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.RowSpec;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * How a published fit turns an event into features. All the fits of a model share one instance,
 * whatever their group, target and version. Thread-safe.
 */
public final class FeatureSpec {
  private record Key(String formula, @Nullable String offset, boolean missingIsZero) {}

  private static final Map<Key, WeakReference<FeatureSpec>> IN_USE = new WeakHashMap<>();

  private final Key key;
  private final RowSpec design;
  private final List<String> denseNames;
  private final Map<String, Integer> denseIndices = new HashMap<>();
  private final List<String> targets;

  private FeatureSpec(Key key) {
    this.key = key;
    Formula formula = Formula.parse(key.formula());
    if (formula.dot().isPresent()) {
      throw new FormulaException("its '.' is not spelled out");
    }
    design = new RowSpec(formula, null, key.offset(), key.missingIsZero());
    targets = formula.targetNames();
    denseNames = formula.names(formula.denseColumns());
    denseNames.forEach(name -> denseIndices.put(name, denseIndices.size()));
  }

  /**
   * The recipe for these fields of a record.
   *
   * @throws FormulaException if the formula is not one, or the rule for missing values is unknown
   */
  public static FeatureSpec of(String formula, @Nullable String offset, @Nullable String missing) {
    if (missing != null && !missing.equals("skip") && !missing.equals("zero")) {
      throw new FormulaException("its rule for missing values, " + quote(missing) + ", is unknown");
    }
    Key key = new Key(formula, offset, "zero".equals(missing));
    synchronized (IN_USE) {
      WeakReference<FeatureSpec> known = IN_USE.get(key);
      FeatureSpec recipe = known == null ? null : known.get();
      if (recipe == null) {
        recipe = new FeatureSpec(key);
        // A put would keep the old key, which nothing holds any more.
        IN_USE.remove(key);
        IN_USE.put(key, new WeakReference<>(recipe));
      }
      return recipe;
    }
  }

  public String formula() {
    return key.formula();
  }

  public List<String> targets() {
    return targets;
  }

  RowSpec design() {
    return design;
  }

  String denseName(int index) {
    return denseNames.get(index);
  }

  /** The feature's place among those that every row has, or -1. */
  int denseIndex(String name) {
    return denseIndices.getOrDefault(name, -1);
  }
}
