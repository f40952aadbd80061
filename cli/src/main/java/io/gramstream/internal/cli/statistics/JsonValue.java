package io.gramstream.internal.cli.statistics;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.solver.text.Spelling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A value of a JSON file, with its path for error messages. R may write a scalar as a list of one,
 * or the reverse, so each is accepted for the other.
 *
 * @param path such as {@code xtx[2]}; empty for the whole file
 * @param value as {@link JsonFile} reads it; null when absent
 */
record JsonValue(String file, String path, @Nullable Object value) {
  private static final double MAX_EXACT = 0x1p53;

  boolean isPresent() {
    return value != null;
  }

  JsonValue get(String key) {
    return new JsonValue(file, path.isEmpty() ? key : path + "." + key, map().get(key));
  }

  /** Returns this object, after checking that it has no other keys. */
  JsonValue requireOnlyKeys(List<String> keys) {
    for (String key : map().keySet()) {
      if (!keys.contains(key)) {
        String place = path.isEmpty() ? "" : " in " + path;
        throw invalid("unknown key " + quote(key) + place + Spelling.suggest(key, keys));
      }
    }
    return this;
  }

  Map<String, @Nullable Object> map() {
    if (!(value instanceof Map<?, ?> map)) {
      throw expected("an object");
    }
    Map<String, @Nullable Object> typed = new LinkedHashMap<>();
    map.forEach((key, entry) -> typed.put(key.toString(), entry));
    return typed;
  }

  /** This object as the YAML parser would give it: with lists, and longs for integers. */
  Map<String, @Nullable Object> plainMap() {
    Map<String, @Nullable Object> plain = new LinkedHashMap<>();
    map().forEach((key, entry) -> plain.put(key, new JsonValue(file, key, entry).plain()));
    return plain;
  }

  private @Nullable Object plain() {
    if (value instanceof Map) {
      return plainMap();
    }
    if (value instanceof double[] || value instanceof List) {
      return items().stream().map(JsonValue::plain).toList();
    }
    return value instanceof Double number && isWhole(number) ? (Object) number.longValue() : value;
  }

  List<JsonValue> items() {
    if (value instanceof double[] numbers) {
      return IntStream.range(0, numbers.length).mapToObj(i -> item(i, numbers[i])).toList();
    }
    if (value instanceof List<?> list) {
      return IntStream.range(0, list.size()).mapToObj(i -> item(i, list.get(i))).toList();
    }
    if (value == null) {
      throw expected("a list");
    }
    return List.of(this);
  }

  /** Whether this is a list of lists. */
  boolean isNested() {
    return value instanceof List<?> list
        && list.stream().anyMatch(item -> item instanceof double[] || item instanceof List);
  }

  double[] numbers() {
    return value instanceof double[] numbers
        ? numbers
        : items().stream().mapToDouble(JsonValue::number).toArray();
  }

  double[][] rows() {
    return items().stream().map(JsonValue::numbers).toArray(double[][]::new);
  }

  List<String> texts() {
    return items().stream().map(JsonValue::text).toList();
  }

  double number() {
    return scalar(Double.class, "a number");
  }

  long integer() {
    double number = number();
    if (!isWhole(number)) {
      throw expected("a whole number");
    }
    return (long) number;
  }

  String text() {
    return scalar(String.class, "text");
  }

  boolean bool() {
    return scalar(Boolean.class, "true or false");
  }

  InputException expected(String wanted) {
    if (value == null && !path.isEmpty() && !path.endsWith("]")) {
      return invalid(path + " is missing");
    }
    return invalid((path.isEmpty() ? "the file" : path) + " is " + describe() + ", not " + wanted);
  }

  InputException invalid(String cause) {
    return new InputException(file, cause);
  }

  private <T> T scalar(Class<T> type, String wanted) {
    Object scalar = value;
    if (value instanceof double[] numbers && numbers.length == 1) {
      scalar = numbers[0];
    } else if (value instanceof List<?> list && list.size() == 1) {
      scalar = list.get(0);
    }
    if (scalar == null || !type.isInstance(scalar)) {
      throw expected(wanted);
    }
    return type.cast(scalar);
  }

  private static boolean isWhole(double number) {
    return number == Math.rint(number) && Math.abs(number) <= MAX_EXACT;
  }

  private JsonValue item(int index, @Nullable Object item) {
    return new JsonValue(file, path + "[" + index + "]", item);
  }

  private String describe() {
    if (value instanceof double[] || value instanceof List) {
      return "a list";
    }
    if (value instanceof String text) {
      return quote(text);
    }
    return value instanceof Map ? "an object" : String.valueOf(value);
  }
}
