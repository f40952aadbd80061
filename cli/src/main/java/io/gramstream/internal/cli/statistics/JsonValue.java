package io.gramstream.internal.cli.statistics;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;
import io.gramstream.internal.solver.text.Spelling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A value of a JSON file, which knows its place for messages. R writes a lone value as a list of
 * one, or the other way round, so either stands for the other.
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

  /** This object, once it is known to have no other keys. */
  JsonValue allowing(List<String> keys) {
    for (String key : map().keySet()) {
      if (!keys.contains(key)) {
        String place = path.isEmpty() ? "" : " in " + path;
        throw refusal("unknown key " + quote(key) + place + Spelling.suggest(key, keys));
      }
    }
    return this;
  }

  Map<String, @Nullable Object> map() {
    if (!(value instanceof Map<?, ?> map)) {
      throw wrong("an object");
    }
    Map<String, @Nullable Object> typed = new LinkedHashMap<>();
    map.forEach((key, entry) -> typed.put(key.toString(), entry));
    return typed;
  }

  /** This object as a model file would give it: with lists, and whole numbers as such. */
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
      throw wrong("a list");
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
    return lone(Double.class, "a number");
  }

  long whole() {
    double number = number();
    if (!isWhole(number)) {
      throw wrong("a whole number");
    }
    return (long) number;
  }

  String text() {
    return lone(String.class, "text");
  }

  boolean flag() {
    return lone(Boolean.class, "true or false");
  }

  InputException wrong(String wanted) {
    if (value == null && !path.isEmpty() && !path.endsWith("]")) {
      return refusal(path + " is missing");
    }
    return refusal((path.isEmpty() ? "the file" : path) + " is " + shown() + ", not " + wanted);
  }

  InputException refusal(String cause) {
    return FileOpener.refusal(file, cause);
  }

  private <T> T lone(Class<T> type, String wanted) {
    Object lone = value;
    if (value instanceof double[] numbers && numbers.length == 1) {
      lone = numbers[0];
    } else if (value instanceof List<?> list && list.size() == 1) {
      lone = list.get(0);
    }
    if (lone == null || !type.isInstance(lone)) {
      throw wrong(wanted);
    }
    return type.cast(lone);
  }

  private static boolean isWhole(double number) {
    return number == Math.rint(number) && Math.abs(number) <= MAX_EXACT;
  }

  private JsonValue item(int index, @Nullable Object item) {
    return new JsonValue(file, path + "[" + index + "]", item);
  }

  private String shown() {
    if (value instanceof double[] || value instanceof List) {
      return "a list";
    }
    if (value instanceof String text) {
      return quote(text);
    }
    return value instanceof Map ? "an object" : String.valueOf(value);
  }
}
