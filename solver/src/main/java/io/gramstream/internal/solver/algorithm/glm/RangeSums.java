package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import java.util.function.IntConsumer;

/**
 * A segment tree of vectors. It adds to ranges of places and then reads single ones, or the
 * reverse. Unlike a running total it never subtracts, so a huge risk leaves no trace outside its
 * range.
 */
final class RangeSums {
  private final int size;

  /** Node k has the children 2k and 2k + 1, and the places start at {@code size}. */
  private final double[][] nodes;

  RangeSums(int size, int width) {
    this.size = size;
    nodes = new double[2 * size][width];
  }

  /** The vector at a place. */
  double[] at(int place) {
    return nodes[size + place];
  }

  /** Adds to the places from one up to another, once {@link #pushDown} is called. */
  void add(int from, int to, double factor, double[] values) {
    forNodes(from, to, node -> Vectors.axpy(factor, values, nodes[node]));
  }

  void pushDown() {
    for (int node = 2; node < nodes.length; node++) {
      Vectors.axpy(1, nodes[node / 2], nodes[node]);
    }
  }

  /** Prepares {@link #addSum}, once the places have their vectors. */
  void pullUp() {
    for (int node = nodes.length - 1; node > 1; node--) {
      Vectors.axpy(1, nodes[node], nodes[node / 2]);
    }
  }

  /** Adds the sum of the places from one up to another to a vector. */
  void addSum(int from, int to, double[] sum) {
    forNodes(from, to, node -> Vectors.axpy(1, nodes[node], sum));
  }

  private void forNodes(int from, int to, IntConsumer action) {
    for (int left = size + from, right = size + to; left < right; left /= 2, right /= 2) {
      if (left % 2 == 1) {
        action.accept(left++);
      }
      if (right % 2 == 1) {
        action.accept(--right);
      }
    }
  }
}
