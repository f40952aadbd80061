package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.KeyedValues;
import java.util.List;
import java.util.function.Predicate;

/** An encoded event, laid out as its {@link Formula} says. An encoder reuses one instance. */
public final class Row {
  private final double[] dense;
  private final KeyedValues<FeatureKey> sparse = new KeyedValues<>();
  private double offset;
  private double weight = 1;
  private List<String> group = List.of();
  private long time;
  private int fold;

  /** Takes ownership of the dense array. */
  public Row(double[] dense) {
    this.dense = dense;
  }

  /** The targets, less the offset if they are gaussian, then the dense features. */
  public double[] dense() {
    return dense;
  }

  public KeyedValues<FeatureKey> sparse() {
    return sparse;
  }

  /** Its value in a sparse column; 0 if it has none. */
  public double valueOf(FeatureKey column) {
    for (int e = 0; e < sparse.size(); e++) {
      if (sparse.key(e).equals(column)) {
        return sparse.value(e);
      }
    }
    return 0;
  }

  /** A copy with only some of the sparse columns. */
  public Row copy(Predicate<FeatureKey> kept) {
    Row copy = new Row(dense.clone());
    for (int e = 0; e < sparse.size(); e++) {
      if (kept.test(sparse.key(e))) {
        copy.sparse.add(sparse.key(e), sparse.value(e));
      }
    }
    copy.offset = offset;
    copy.weight = weight;
    copy.setGroupTimeFold(group, time, fold);
    return copy;
  }

  /** The offset of a GLM row; a gaussian row has it subtracted from its targets. */
  public double offset() {
    return offset;
  }

  public void setOffset(double offset) {
    this.offset = offset;
  }

  public double weight() {
    return weight;
  }

  public void setWeight(double weight) {
    this.weight = weight;
  }

  /** Its value of each {@code group_by} field. */
  public List<String> group() {
    return group;
  }

  /** Its time, in milliseconds since 1970. */
  public long time() {
    return time;
  }

  /** Its fold, from 0. */
  public int fold() {
    return fold;
  }

  public void setGroupTimeFold(List<String> group, long time, int fold) {
    this.group = group;
    this.time = time;
    this.fold = fold;
  }
}
