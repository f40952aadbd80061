package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.KeyedValues;
import java.util.List;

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
