package io.gramstream.internal.features.predict;

import io.gramstream.internal.features.formula.FeatureNames;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.SparseSink;
import io.gramstream.internal.features.formula.Term;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sums a row's sparse columns times their coefficients, and builds no string to find those. */
final class SparseDotProduct implements SparseSink {
  /** By term, the text before, between and after the parts in a column's name. */
  private final String[][] frames;

  private final FeatureNames names;
  private final StringBuilder name = new StringBuilder();

  private @Nullable LinearModel form;
  private int size;
  private double sum;

  SparseDotProduct(Formula formula) {
    names = formula.featureNames();
    frames = formula.terms().stream().map(Term::frame).toArray(String[][]::new);
  }

  void use(@Nullable LinearModel form) {
    this.form = form;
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
    String[] frame = frames[term];
    name.setLength(0);
    for (int a = 0; a < parts.length; a++) {
      name.append(frame[a]).append(parts[a]);
    }
    LinearModel fit = Objects.requireNonNull(form);
    double coefficient = fit.coefficient(name.append(frame[parts.length]));
    if (coefficient == 0 && fit.hasTags()) {
      coefficient = fit.coefficient(name.insert(0, names.tag(term, List.of(parts))));
    }
    sum += coefficient * value;
    size++;
  }
}
