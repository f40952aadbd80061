package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.KeyedValues;
import java.util.List;

/** An encoded event, laid out as its {@link Formula} says. An encoder reuses one instance. */
public final class Row {
  private final double[] dense;
  private final KeyedValues<FeatureKey> sparse = new KeyedValues<>();
  private double shift;
  private double weight = 1;
  private List<String> group = List.of();
  private long time;
  private int fold;

  /** A row that owns this dense part. */
  public Row(double[] dense) {
    this.dense = dense;
  }

  /** The targets, less the offset if they are gaussian, then the columns that every row fills. */
  public double[] dense() {
    return dense;
  }

  /** The other columns that this row has. */
  public KeyedValues<FeatureKey> sparse() {
    return sparse;
  }

  /** The offset of a row that is not gaussian. */
  public double shift() {
    return shift;
  }

  public void setShift(double shift) {
    this.shift = shift;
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

  public void place(List<String> group, long time, int fold) {
    this.group = group;
    this.time = time;
    this.fold = fold;
  }
}
