package io.gramstream.internal.features.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A reusable list of numbers, each with a key. */
public final class KeyedValues<K> {
  private final List<K> keys = new ArrayList<>();
  private double[] values = new double[4];

  public int size() {
    return keys.size();
  }

  public K key(int index) {
    return keys.get(index);
  }

  public double value(int index) {
    return values[index];
  }

  /** The values, in an array that may be longer than {@link #size} and is reused. */
  public double[] values() {
    return values;
  }

  public void add(K key, double value) {
    if (keys.size() == values.length) {
      values = Arrays.copyOf(values, 2 * values.length);
    }
    values[keys.size()] = value;
    keys.add(key);
  }

  public void clear() {
    keys.clear();
  }
}
