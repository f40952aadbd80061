package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.Atom;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.features.formula.Term;
import io.gramstream.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the reference levels that no row has. A reference has no column, so its rows are known only
 * by what the other levels leave over: without such rows, the squares of a term's columns sum to
 * those of its margin, the same term less the factor. A main effect's margin is the constant 1.
 */
public final class ReferenceLevels {
  /** The share of the margin that rounding may leave over. */
  private static final double TOLERANCE = 1e-11;

  /** A factor with a reference, in one term. */
  private record Contrast(Atom.Factor factor, int term, int margin) {}

  private final Formula formula;
  private final List<Contrast> contrasts = new ArrayList<>();
  private final Set<Atom.Factor> seen = new HashSet<>();

  /** The index that stands for the constant term, after those of the formula. */
  private final int constant;

  private ReferenceLevels(Formula formula) {
    this.formula = formula;
    constant = formula.terms().size();
    for (int t = 0; t < constant; t++) {
      List<Atom> atoms = formula.terms().get(t).atoms();
      for (Atom atom : atoms) {
        if (atom instanceof Atom.Factor factor && factor.reference() != null) {
          int margin = denseTerm(atoms.stream().filter(other -> !other.equals(atom)).toList());
          if (margin >= 0) {
            contrasts.add(new Contrast(factor, t, margin));
          }
        }
      }
    }
  }

  /**
   * The factors whose reference no row has. One that is only in interactions whose other part is no
   * dense term of the formula cannot be judged, and is not listed.
   */
  public static List<Atom.Factor> absent(SufficientStatistics statistics) {
    ReferenceLevels levels = new ReferenceLevels(statistics.spec().formula());
    if (levels.contrasts.isEmpty()) {
      return List.of();
    }
    if (statistics instanceof GlmStatistics glm) {
      glm.condensed().plain().cells().forEach(levels::inspect);
      levels.inspectRetained(glm);
    } else {
      statistics.plain().cells().forEach(levels::inspect);
    }
    return levels.contrasts.stream()
        .map(Contrast::factor)
        .distinct()
        .filter(factor -> !levels.seen.contains(factor))
        .toList();
  }

  /** The index of the dense term of these atoms, or -1. */
  private int denseTerm(List<Atom> atoms) {
    for (int t = 0; t < constant && !atoms.isEmpty(); t++) {
      Term term = formula.terms().get(t);
      if (Set.copyOf(term.atoms()).equals(Set.copyOf(atoms)) && term.denseCount() > 0) {
        return t;
      }
    }
    return atoms.isEmpty() ? constant : -1;
  }

  private void inspect(MomentsCell cell) {
    Moments moments = cell.moments();
    int targets = formula.targets().size();
    int[] terms =
        Stream.concat(formula.denseColumns().stream(), cell.columns().stream())
            .mapToInt(FeatureKey::term)
            .toArray();
    double[] squares = new double[constant + 1];
    // Reading a mean would fold the rows into a matrix, for which they may be too wide.
    if (moments.holdsRows()) {
      moments.forEachRow(
          (dense, columns, values, entries, weight) -> {
            Arrays.fill(squares, 0);
            for (int j = targets; j < dense.length; j++) {
              add(squares, terms[j - targets], dense[j] * dense[j]);
            }
            for (int e = 0; e < entries; e++) {
              if (columns[e] >= targets) {
                add(squares, terms[columns[e] - targets], values[e] * values[e]);
              }
            }
            compare(squares);
          });
      return;
    }
    for (int j = targets; j < moments.width(); j++) {
      double mean = moments.mean(j);
      add(squares, terms[j - targets], mean * mean + moments.comoment(j, j) / moments.weight());
    }
    compare(squares);
  }

  /** The columns of {@link RowAttributes} belong to no term. */
  private static void add(double[] squares, int term, double square) {
    if (term >= 0) {
      squares[term] += square;
    }
  }

  private void inspectRetained(GlmStatistics glm) {
    double[] squares = new double[constant + 1];
    List<FeatureKey> dense = formula.denseColumns();
    glm.retained()
        .forEachRow(
            row -> {
              if (glm.spec().decayAndWindow().isInWindow(row.time(), glm.newest())) {
                Arrays.fill(squares, 0);
                int first = row.dense().length - dense.size();
                for (int j = 0; j < dense.size(); j++) {
                  squares[dense.get(j).term()] += row.dense()[first + j] * row.dense()[first + j];
                }
                for (int e = 0; e < row.sparse().size(); e++) {
                  add(
                      squares,
                      row.sparse().key(e).term(),
                      row.sparse().value(e) * row.sparse().value(e));
                }
                compare(squares);
              }
            });
  }

  /** Takes each term's mean sum of squares over some rows. */
  private void compare(double[] squares) {
    squares[constant] = 1;
    for (Contrast contrast : contrasts) {
      if (squares[contrast.term()] < (1 - TOLERANCE) * squares[contrast.margin()]) {
        seen.add(contrast.factor());
      }
    }
  }
}
