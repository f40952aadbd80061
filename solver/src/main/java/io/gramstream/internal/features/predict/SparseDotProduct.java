package io.gramstream.internal.features.predict;

import io.gramstream.internal.features.formula.FeatureNames;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.SparseSink;
import io.gramstream.internal.features.formula.Term;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The dot product of a row's sparse columns and a model's coefficients, without allocation. */
final class SparseDotProduct implements SparseSink {
  /** By term, the text before, between and after the parts in a column's name. */
  private final String[][] templates;

  private final FeatureNames names;
  private final StringBuilder name = new StringBuilder();

  private @Nullable LinearModel model;
  private int size;
  private double sum;

  SparseDotProduct(Formula formula) {
    names = formula.featureNames();
    templates = formula.terms().stream().map(Term::nameTemplate).toArray(String[][]::new);
  }

  void setModel(@Nullable LinearModel model) {
    this.model = model;
  }

  double sum() {
    return sum;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void clear() {
    size = 0;
    sum = 0;
  }

  @Override
  public void add(int term, String[] parts, double value) {
    String[] template = templates[term];
    name.setLength(0);
    for (int a = 0; a < parts.length; a++) {
      name.append(template[a]).append(parts[a]);
    }
    LinearModel fit = Objects.requireNonNull(model);
    double coefficient = fit.coefficient(name.append(template[parts.length]));
    if (coefficient == 0 && fit.hasTags()) {
      coefficient = fit.coefficient(name.insert(0, names.tag(term, List.of(parts))));
    }
    sum += coefficient * value;
    size++;
  }
}
