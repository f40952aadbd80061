package io.gramstream.internal.solver.linalg;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * An active set: linearly independent features, with the Cholesky factor of their block of the Gram
 * matrix. Vectors that go in and out are packed: entry k belongs to {@code member(k)}.
 */
public final class ActiveSet {
  /**
   * An eigenvalue of the unit-diagonal Gram matrix this small is taken for rounding in the moments.
   */
  public static final double SINGULAR = 1e-12;

  /** A pivot above this is safe, and needs no closer test for singularity. */
  private static final double SAFE_PIVOT = 1e-3;

  /** A term of a linear combination this small, relative to the largest, is rounding. */
  private static final double NEGLIGIBLE_TERM = 1e-7;

  /** The columns that are solved for together, which should stay in the cache. */
  private static final int BATCH = 16;

  private final GramMatrix gram;
  private final Cholesky factor;
  private final int[] members;
  private final int[] positions;
  private final double[] column;
  private final double[] combination;
  private int size;

  /** The columns of R of the next features, solved for the first {@code prefetchedFor} members. */
  private final Map<Integer, double[]> prefetched = new HashMap<>();

  private int prefetchedFor;
  private int[] expected = {};
  private int nextExpected;

  public ActiveSet(GramMatrix gram) {
    this.gram = gram;
    factor = new Cholesky(gram.size());
    members = new int[gram.size()];
    positions = new int[gram.size()];
    column = new double[gram.size()];
    combination = new double[gram.size()];
    Arrays.fill(positions, -1);
  }

  /** The set of those candidates that are no linear combination of earlier candidates. */
  public static ActiveSet independent(GramMatrix gram, IntPredicate candidates) {
    ActiveSet set = new ActiveSet(gram);
    IntStream.range(0, gram.size()).filter(candidates).forEach(j -> set.add(j, 0));
    return set;
  }

  public int size() {
    return size;
  }

  public int member(int position) {
    return members[position];
  }

  public int[] members() {
    return Arrays.copyOf(members, size);
  }

  public boolean contains(int feature) {
    return positions[feature] >= 0;
  }

  /** Announces the next features to be added, to be solved for in batches. Changes no result. */
  public void prefetch(int[] features) {
    expected = features;
    nextExpected = 0;
  }

  /**
   * Adds a feature at the last position, unless it is a combination of the members.
   *
   * @param ridge what to add to its diagonal entry
   * @return whether it was added; if not, {@link #linearCombination} gives the combination
   */
  public boolean add(int feature, double ridge) {
    Interruption.check();
    findColumn(feature);
    double pivot = gram.diagonal(feature) + ridge - Vectors.dot(column, 0, column, 0, size);
    if (pivot < SAFE_PIVOT && isSingular(pivot)) {
      return false;
    }
    factor.append(column, Math.sqrt(pivot));
    positions[feature] = size;
    members[size++] = feature;
    return true;
  }

  /** The packed mean products of a feature with the members. */
  public double[] products(int feature) {
    double[] products = new double[size];
    gram.products(feature, members, size, products);
    return products;
  }

  /** The packed z such that the feature last refused is Σ z[k] member(k). */
  public double[] linearCombination() {
    double largest = 0;
    for (int k = 0; k < size; k++) {
      largest = Math.max(largest, Math.abs(combination[k]));
    }
    double[] z = new double[size];
    for (int k = 0; k < size; k++) {
      z[k] = Math.abs(combination[k]) > NEGLIGIBLE_TERM * largest ? combination[k] : 0;
    }
    return z;
  }

  /** Removes a member; the later ones move up by one position. */
  public void remove(int feature) {
    int position = positions[feature];
    factor.remove(position);
    clearPrefetched();
    positions[feature] = -1;
    size--;
    for (int k = position; k < size; k++) {
      members[k] = members[k + 1];
      positions[members[k]] = k;
    }
  }

  public void clear() {
    factor.clear();
    clearPrefetched();
    Arrays.fill(positions, -1);
    size = 0;
  }

  /** Overwrites a packed right-hand side with the solution of the members' system. */
  public void solve(double[] packed) {
    Interruption.check();
    factor.forward(packed);
    factor.backward(packed);
  }

  /** The same with vectors indexed by feature. The solution is 0 outside the set. */
  public double[] solveByFeature(IntToDoubleFunction rightHandSide) {
    double[] packed = new double[size];
    Arrays.setAll(packed, k -> rightHandSide.applyAsDouble(members[k]));
    solve(packed);
    double[] solution = new double[members.length];
    for (int k = 0; k < size; k++) {
      solution[members[k]] = packed[k];
    }
    return solution;
  }

  /** Puts the feature's column of R in {@code column}. */
  private void findColumn(int feature) {
    if (nextExpected < expected.length
        && expected[nextExpected] == feature
        && !prefetched.containsKey(feature)) {
      prefetchBatch();
    }
    double[] start = prefetched.remove(feature);
    if (start == null) {
      gram.products(feature, members, size, column);
      factor.forward(column);
      return;
    }
    gram.products(
        feature, Arrays.copyOfRange(members, prefetchedFor, size), size - prefetchedFor, column);
    System.arraycopy(column, 0, column, prefetchedFor, size - prefetchedFor);
    System.arraycopy(start, 0, column, 0, prefetchedFor);
    factor.forwardFrom(prefetchedFor, column);
  }

  private void prefetchBatch() {
    prefetched.clear();
    prefetchedFor = size;
    double[][] columns = new double[Math.min(BATCH, expected.length - nextExpected)][size];
    for (double[] each : columns) {
      int feature = expected[nextExpected++];
      gram.products(feature, members, size, each);
      prefetched.put(feature, each);
    }
    factor.forward(columns);
  }

  private void clearPrefetched() {
    prefetched.clear();
    nextExpected = expected.length;
  }

  /**
   * The pivot is the quadratic form at (−z, 1), so its rounding error grows with that vector's
   * squared length: the quotient, not the pivot itself, is what can be held to a threshold.
   */
  private boolean isSingular(double pivot) {
    System.arraycopy(column, 0, combination, 0, size);
    factor.backward(combination);
    return pivot <= SINGULAR * (1 + Vectors.dot(combination, 0, combination, 0, size));
  }
}
