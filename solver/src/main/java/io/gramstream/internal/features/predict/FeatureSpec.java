package io.gramstream.internal.features.predict;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.Atom;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.formula.Term;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The parsed feature encoding of a published fit. Instances are interned: all the fits of a model
 * share one, whatever their group, target and version. Thread-safe.
 */
public final class FeatureSpec {
  private record InternKey(String formula, @Nullable String offset, boolean missingIsZero) {}

  private static final Map<InternKey, WeakReference<FeatureSpec>> INTERNED = new WeakHashMap<>();

  private final InternKey key;
  private final RowSpec rowSpec;
  private final List<String> denseNames;
  private final Map<String, Integer> denseIndices = new HashMap<>();
  private final List<String> targets;
  private final boolean hasFactors;

  private FeatureSpec(InternKey key) {
    this.key = key;
    Formula formula = Formula.parse(key.formula());
    if (formula.dot().isPresent()) {
      throw new FormulaException("its '.' is not spelled out");
    }
    rowSpec = new RowSpec(formula, null, key.offset(), key.missingIsZero());
    targets = formula.targetNames();
    hasFactors = formula.terms().stream().anyMatch(FeatureSpec::hasLevels);
    denseNames = formula.columnNames(formula.denseColumns());
    denseNames.forEach(name -> denseIndices.put(name, denseIndices.size()));
  }

  /**
   * The spec for these fields of a fit's record.
   *
   * @throws FormulaException if the formula is invalid, or the rule for missing values is unknown
   */
  public static FeatureSpec of(String formula, @Nullable String offset, @Nullable String missing) {
    if (missing != null && !missing.equals("skip") && !missing.equals("zero")) {
      throw new FormulaException("its rule for missing values, " + quote(missing) + ", is unknown");
    }
    InternKey key = new InternKey(formula, offset, "zero".equals(missing));
    synchronized (INTERNED) {
      WeakReference<FeatureSpec> known = INTERNED.get(key);
      FeatureSpec spec = known == null ? null : known.get();
      if (spec == null) {
        spec = new FeatureSpec(key);
        // A put would keep the old key, which is now only weakly reachable.
        INTERNED.remove(key);
        INTERNED.put(key, new WeakReference<>(spec));
      }
      return spec;
    }
  }

  public String formula() {
    return key.formula();
  }

  public List<String> targets() {
    return targets;
  }

  /** Those of a multinomial fit, in the order of its records. */
  public List<String> classes() {
    return rowSpec.formula().classes();
  }

  boolean hasFactors() {
    return hasFactors;
  }

  /**
   * Whether a term's columns stand for a factor's levels. New keys and buckets are the rule for
   * {@code sparse} and {@code hash}, so their terms do not count.
   */
  static boolean hasLevels(Term term) {
    List<Atom> sparse =
        term.atoms().stream().filter(atom -> atom.denseParts().findAny().isEmpty()).toList();
    return !sparse.isEmpty() && sparse.stream().allMatch(Atom.Factor.class::isInstance);
  }

  RowSpec rowSpec() {
    return rowSpec;
  }

  String denseName(int index) {
    return denseNames.get(index);
  }

  /** The feature's index among the dense ones, or -1. */
  int denseIndex(String name) {
    return denseIndices.getOrDefault(name, -1);
  }
}
