package io.gramstream.path;

import io.gramstream.internal.solver.text.Spelling;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** Checks a value as a YAML or JSON parser gives it, and turns it into its key's own type. */
@FunctionalInterface
interface FitValueParser {
  Object read(FitKey key, @Nullable Object value);

  static FitValueParser flag() {
    return (key, value) -> {
      if (value instanceof Boolean) {
        return value;
      }
      throw key.refuse("must be true or false, not " + show(value));
    };
  }

  static FitValueParser number(String range, DoublePredicate allowed) {
    return (key, value) -> {
      if (value instanceof Number number && allowed.test(number.doubleValue())) {
        return number.doubleValue() + 0.0; // The sum turns -0 into 0.
      }
      throw key.refuse("must be a number " + range + ", not " + show(value));
    };
  }

  static FitValueParser nonNegative() {
    return number("from 0 to 1e200", x -> x >= 0 && x <= 1e200);
  }

  static FitValueParser positive() {
    return number("above 0 and at most 1e200", x -> x > 0 && x <= 1e200);
  }

  static FitValueParser coefficient() {
    return number("from -1e100 to 1e100", x -> Math.abs(x) <= 1e100);
  }

  /** One limit for all coefficients, or a map of them by feature. An infinity stands for none. */
  static FitValueParser bounds(double none) {
    FitValueParser bound = number("from -1e100 to 1e100", x -> Math.abs(x) <= 1e100 || x == none);
    return (key, value) -> (value instanceof Map<?, ?> ? byFeature(bound) : bound).read(key, value);
  }

  static FitValueParser count(int max) {
    return (key, value) -> {
      if (value instanceof Number number) {
        double x = number.doubleValue();
        if (x >= 1 && x <= max && x == Math.rint(x)) {
          return (int) x;
        }
      }
      throw key.refuse("must be a whole number from 1 to " + max + ", not " + show(value));
    };
  }

  /** A list of items; one item alone stands for a list of one. */
  static FitValueParser listOf(FitValueParser item, int max) {
    return (key, value) -> {
      if (!(value instanceof List<?> items)) {
        return List.of(item.read(key, value));
      }
      if (items.isEmpty() || items.size() > max) {
        throw key.refuse("must list from 1 to " + max + " values, not " + items.size());
      }
      return items.stream().map(each -> item.read(key, each)).toList();
    };
  }

  /** A list of names; one name alone stands for a list of one. */
  static FitValueParser names(int min) {
    return (key, value) -> {
      if (!(value instanceof List<?> items)) {
        return List.of(name(key, value));
      }
      if (items.size() < min) {
        throw key.refuse("must name at least one feature or term");
      }
      return items.stream().map(each -> name(key, each)).toList();
    };
  }

  static FitValueParser byFeature(FitValueParser item) {
    return (key, value) -> {
      if (!(value instanceof Map<?, ?> entries)) {
        throw key.refuse("must be a map of feature to number, not " + show(value));
      }
      Map<String, Object> read = new LinkedHashMap<>();
      for (Map.Entry<?, ?> entry : entries.entrySet()) {
        String feature = name(key, entry.getKey());
        try {
          read.put(feature, item.read(key, entry.getValue()));
        } catch (FitOptionException e) {
          throw new FitOptionException(
              key.toString(), e.getMessage() + ", for " + Spelling.quote(feature));
        }
      }
      return Collections.unmodifiableMap(read);
    };
  }

  static FitValueParser oneOf(Enum<?>[] choices) {
    return (key, value) -> choose(key, value, choices, "");
  }

  static FitValueParser nameOrLambda(Enum<?>[] choices) {
    return (key, value) ->
        value instanceof Number
            ? nonNegative().read(key, value)
            : choose(key, value, choices, " or a lambda");
  }

  /** YAML reads a column called 2024 as a number. */
  private static String name(FitKey key, @Nullable Object value) {
    if (value instanceof String || value instanceof Integer || value instanceof Long) {
      return value.toString();
    }
    throw key.refuse("must name features in text, not " + show(value));
  }

  private static Object choose(
      FitKey key, @Nullable Object value, Enum<?>[] choices, String alternative) {
    List<String> names = Arrays.stream(choices).map(Object::toString).toList();
    int index = names.indexOf(String.valueOf(value));
    if (index >= 0) {
      return choices[index];
    }
    String nearest = value instanceof String text ? Spelling.suggest(text, names) : "";
    String allowed = String.join(", ", names) + alternative;
    throw key.refuse("must be one of " + allowed + ", not " + show(value) + nearest);
  }

  private static String show(@Nullable Object value) {
    if (value == null) {
      return "nothing";
    }
    if (value instanceof List<?>) {
      return "a list";
    }
    if (value instanceof Map<?, ?>) {
      return "a map";
    }
    if (value instanceof Number number) {
      return number.toString().length() > 30 ? "" + number.doubleValue() : number.toString();
    }
    return value instanceof Boolean ? value.toString() : Spelling.quote(value.toString());
  }
}
