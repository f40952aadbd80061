package io.gramstream.internal.features.formula;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * Gives a formula's columns unique names, which a predictor can reproduce from one event.
 *
 * <p>A column is named as written, such as {@code cut=Good}, but unusual fields and levels can
 * collide. Dense columns follow from the formula alone, so the later of two just ends in {@code
 * #2}. A predictor does not know a fit's sparse columns, so each of those that collides gets a tag,
 * as in {@code #3:cut=Good}: the term's number, then the length of each part but the last.
 */
public final class FeatureNames {
  private final List<Term> terms;

  /** Starts every tag, and no other name. */
  private final String tagPrefix;

  FeatureNames(List<Term> terms) {
    this.terms = terms;
    int hashes = 0;
    for (Term term : terms) {
      String start = term.atoms().get(0).affixes().prefix();
      while (start.startsWith("#".repeat(hashes + 1))) {
        hashes++;
      }
    }
    tagPrefix = "#".repeat(hashes + 1);
  }

  /** The names of a fit's columns, which include all the dense ones. */
  List<String> of(List<FeatureKey> columns) {
    boolean[] dense = new boolean[terms.size()];
    for (int t = 0; t < dense.length; t++) {
      dense[t] = terms.get(t).denseCount() > 0;
    }
    Set<String> denseNames = new HashSet<>();
    Map<String, Integer> uses = new HashMap<>();
    List<String> names = new ArrayList<>(columns.size());
    for (FeatureKey column : columns) {
      String untagged = untagged(column);
      String name = untagged;
      for (int copy = 2; dense[column.term()] && !denseNames.add(name); copy++) {
        name = untagged + "#" + copy;
      }
      names.add(name);
      uses.merge(name, 1, Integer::sum);
    }
    for (int j = 0; j < names.size(); j++) {
      FeatureKey column = columns.get(j);
      if (!dense[column.term()] && uses.getOrDefault(names.get(j), 0) > 1) {
        names.set(j, tag(column.term(), column.parts()) + names.get(j));
      }
    }
    return names;
  }

  /** Looks up a column's coefficient, or 0, without knowing the fit's other columns. */
  ToDoubleFunction<FeatureKey> coefficientLookup(
      Map<String, Double> coefficients, List<FeatureKey> denseColumns) {
    Map<String, Double> sparse = new HashMap<>(coefficients);
    Map<FeatureKey, Double> dense = new HashMap<>();
    for (String name : of(denseColumns)) {
      dense.put(
          denseColumns.get(dense.size()), Objects.requireNonNullElse(sparse.remove(name), 0.0));
    }
    boolean hasTags = sparse.keySet().stream().anyMatch(this::isTagged);
    return column -> {
      Double known = dense.get(column);
      if (known != null) {
        return known;
      }
      String name = untagged(column);
      if (hasTags && !sparse.containsKey(name)) {
        name = tag(column.term(), column.parts()) + name;
      }
      return sparse.getOrDefault(name, 0.0);
    };
  }

  /** The column's name if there is no collision. */
  private String untagged(FeatureKey column) {
    return terms.get(column.term()).columnName(column.parts());
  }

  /** The prefix of a sparse column whose name collides. */
  public String tag(int term, List<String> parts) {
    StringBuilder tag = new StringBuilder(tagPrefix).append(term + 1);
    for (int a = 0; a < parts.size() - 1; a++) {
      tag.append('.').append(parts.get(a).length());
    }
    return tag.append(':').toString();
  }

  public boolean isTagged(String name) {
    return name.startsWith(tagPrefix);
  }
}
