package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.streams.errors.ModelException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Typed access to one YAML mapping of a model file, with errors that give the key's line. Messages
 * call the file {@code source}, and paths are relative to {@code folder}.
 */
record YamlSection(Map<?, ?> keys, String source, Path folder) {
  /** Keys that come from no file. */
  YamlSection(Map<?, ?> keys) {
    this(keys, "", Path.of(""));
  }

  /** Refuses any key that is not known. */
  YamlSection allowOnly(Collection<String> known) {
    for (Object key : keys.keySet()) {
      String name = String.valueOf(key);
      if (!known.contains(name)) {
        throw error(name, "unknown key " + quote(name) + Spelling.suggest(name, known));
      }
    }
    return this;
  }

  boolean has(String key) {
    return keys.get(key) != null;
  }

  boolean hasSection(String key) {
    return keys.get(key) instanceof Map<?, ?>;
  }

  /** Refuses {@code key} unless {@code needed} is given too. */
  void requireWith(String key, String needed) {
    if (has(key) && !has(needed)) {
      throw error(key, quote(key) + " needs the key " + quote(needed));
    }
  }

  /** The keys that have a value. */
  Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>();
    keys.forEach(
        (key, value) -> {
          if (value != null) {
            map.put(String.valueOf(key), value);
          }
        });
    return map;
  }

  Optional<String> text(String key) {
    return Optional.ofNullable(keys.get(key)).map(value -> asText(key, value));
  }

  /** Text that is compared with the data, and that YAML may have parsed as a boolean. */
  Optional<String> label(String key) {
    return keys.get(key) instanceof Boolean bool ? Optional.of(bool.toString()) : text(key);
  }

  String requiredText(String key) {
    return text(key).orElseThrow(() -> error(key, quote(key) + " is missing"));
  }

  /** A list of distinct texts, or one text alone; empty if the key is absent. */
  List<String> texts(String key, int max) {
    if (!(keys.get(key) instanceof List<?> items)) {
      return text(key).stream().toList();
    }
    List<String> texts = items.stream().map(item -> asText(key, item)).toList();
    if (texts.size() > max || Set.copyOf(texts).size() < texts.size()) {
      throw error(key, quote(key) + " must list " + max + " names at most, each of them once");
    }
    return texts;
  }

  /** Resolves a file name that is given under the key. */
  Path path(String key, String name) {
    try {
      return folder.resolve(name);
    } catch (InvalidPathException e) {
      throw invalidValue(key, "the name of a file");
    }
  }

  Optional<Double> numberAbove(String key, int min) {
    if (keys.get(key) instanceof Number n
        && n.doubleValue() > min
        && Double.isFinite(n.doubleValue())) {
      return Optional.of(n.doubleValue());
    }
    if (has(key)) {
      throw invalidValue(key, "a number above " + min);
    }
    return Optional.empty();
  }

  /** One of the choices, by its name in lower case; the first is the default. */
  <T> T choice(String key, List<T> choices) {
    List<String> names = choices.stream().map(c -> c.toString().toLowerCase(Locale.ROOT)).toList();
    int index = names.indexOf(text(key).orElse(names.get(0)));
    if (index < 0) {
      throw invalidValue(key, alternatives(names));
    }
    return choices.get(index);
  }

  /** As in "a, b or c". */
  static String alternatives(List<?> choices) {
    return choices.stream()
        .map(String::valueOf)
        .collect(Collectors.joining(", "))
        .replaceFirst(", (\\w+)$", " or $1");
  }

  Optional<Long> integer(String key, long min, long max) {
    if (!has(key)) {
      return Optional.empty();
    }
    if (keys.get(key) instanceof Number n
        && n.doubleValue() == Math.rint(n.doubleValue())
        && n.longValue() >= min
        && n.longValue() <= max) {
      return Optional.of(n.longValue());
    }
    String range = max == Long.MAX_VALUE ? min + " or more" : "from " + min + " to " + max;
    throw invalidValue(key, "a whole number, " + range);
  }

  Optional<Duration> duration(String key) {
    Supplier<ModelException> invalid = () -> invalidValue(key, Durations.EXPECTED);
    return Optional.ofNullable(keys.get(key))
        .map(v -> Durations.parse(v.toString()).orElseThrow(invalid));
  }

  /** The mapping under a key; an empty one if the key is absent. */
  YamlSection section(String key) {
    return has(key) ? asSection(key, keys.get(key)) : new YamlSection(Map.of(), source, folder);
  }

  List<YamlSection> sections(String key) {
    if (!(keys.get(key) instanceof List<?> items) || items.isEmpty()) {
      throw error(key, quote(key) + " must be a list with one entry or more, each after a dash");
    }
    return items.stream().map(item -> asSection(key, item)).toList();
  }

  ModelException invalidValue(String key, String expected) {
    Object value = keys.get(key);
    String container =
        value instanceof Map<?, ?> ? "a mapping" : value instanceof List<?> ? "a list" : null;
    String shown = container == null ? quote(String.valueOf(value)) : container;
    return error(key, quote(key) + " must be " + expected + ", not " + shown);
  }

  ModelException error(String key, String cause) {
    if (keys instanceof YamlTree.Mapping mapping) {
      return new ModelException(source + ", line " + mapping.lineOf(key) + ": " + cause);
    }
    return new ModelException(source.isEmpty() ? cause : source + ": " + cause);
  }

  private String asText(String key, @Nullable Object value) {
    boolean isText = value instanceof String || value instanceof Long || value instanceof Integer;
    String text = String.valueOf(value).strip();
    if (!isText || text.isEmpty()) {
      throw invalidValue(key, "text");
    }
    return text;
  }

  private YamlSection asSection(String key, @Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return new YamlSection(map, source, folder);
    }
    throw error(key, quote(key) + " must hold keys with values, as in {key: value}");
  }
}
