package io.gramstream.moments;

/**
 * The sum of squared weights, as {@code unit² × squares}. A weight's own square could overflow or
 * underflow, and in this form equal weights are summed exactly.
 */
final class SquaredWeights {
  private double unit;
  private double squares;

  /** The weight of the rows whose squares are not known. */
  private double assumed;

  /** Adds so many rows that each have this weight. */
  void add(double weight, double rows) {
    if (weight > unit) {
      double ratio = unit / weight;
      squares = squares * ratio * ratio + rows;
      unit = weight;
    } else if (weight > 0) {
      double ratio = weight / unit;
      squares += rows * ratio * ratio;
    }
  }

  /** Adds rows of this total weight. */
  void add(double total, EffectiveCount count) {
    add(total / count.rows(), count.rows());
    assumed += total * count.assumedShare();
  }

  void combine(SquaredWeights other, double factor) {
    add(factor * other.unit, other.squares);
    assumed += factor * other.assumed;
  }

  void scale(double factor) {
    unit *= factor;
    assumed *= factor;
  }

  /** The effective count of so many rows of this total weight. */
  EffectiveCount effectiveCount(double total, long count) {
    if (total == 0) {
      return new EffectiveCount(0, 0);
    }
    double units = total / unit;
    double rows = unit == 0 ? (double) count : units * (units / squares);
    return new EffectiveCount(
        Math.max(1, Math.min(rows, (double) count)), Math.min(1, assumed / total));
  }
}
