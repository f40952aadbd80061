package io.gramstream.internal.features.expression;

/** The elements of an array, whose keys do not matter, or the entries of a map. */
public final class CollectionValue {
  private final KeyedValues<String> entries = new KeyedValues<>();

  CollectionValue() {}

  public void addNumber(String key, double value) {
    entries.add(key, Double.isNaN(value) ? Double.POSITIVE_INFINITY : value);
  }

  public void addText(String key, String text) {
    String value = text.strip();
    if (Event.isMissing(value)) {
      addMissing(key);
    } else {
      addNumber(key, Event.numberIn(value));
    }
  }

  public void addMissing(String key) {
    entries.add(key, Double.NaN);
  }

  /** Adds something that is no number, such as another array. */
  public void addUnreadable(String key) {
    addNumber(key, Double.NaN);
  }

  /** A missing item is NaN, and one that is no finite number is infinite. */
  KeyedValues<String> entries() {
    return entries;
  }
}
