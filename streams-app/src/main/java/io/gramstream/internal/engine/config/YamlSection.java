package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.streams.errors.ModelException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One mapping of a model file, read key by key, with errors that give the key's line. */
final class YamlSection {
  private final Map<?, ?> keys;
  private final String source;
  private final Path folder;

  /** The names of files are relative to {@code folder}. */
  YamlSection(Map<?, ?> keys, String source, Path folder) {
    this.folder = folder;
    this.keys = keys;
    this.source = source;
  }

  /** Refuses any other key. */
  YamlSection allowing(Collection<String> known) {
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

  /** Refuses a key that means nothing without another. */
  void requireFor(String key, String needed) {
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

  /** A value of the data, which YAML may have read as a truth value. */
  Optional<String> label(String key) {
    return keys.get(key) instanceof Boolean truth ? Optional.of(truth.toString()) : text(key);
  }

  String requiredText(String key) {
    return text(key).orElseThrow(() -> error(key, quote(key) + " is missing"));
  }

  /** A list of distinct texts, or one text alone; empty if the key is absent. */
  List<String> texts(String key, int most) {
    if (!(keys.get(key) instanceof List<?> items)) {
      return text(key).stream().toList();
    }
    List<String> texts = items.stream().map(item -> asText(key, item)).toList();
    if (texts.size() > most || Set.copyOf(texts).size() < texts.size()) {
      throw error(key, quote(key) + " must list " + most + " names at most, each of them once");
    }
    return texts;
  }

  /** The file that a key's text names. */
  Path path(String key, String name) {
    try {
      return folder.resolve(name);
    } catch (InvalidPathException e) {
      throw wrong(key, "the name of a file");
    }
  }

  Optional<Double> numberAbove(String key, int least) {
    if (keys.get(key) instanceof Number n
        && n.doubleValue() > least
        && Double.isFinite(n.doubleValue())) {
      return Optional.of(n.doubleValue());
    }
    if (has(key)) {
      throw wrong(key, "a number above " + least);
    }
    return Optional.empty();
  }

  /** The enum constant that the value names in lower case; the first is the default. */
  <E extends Enum<E>> E choice(String key, E[] constants) {
    String chosen = text(key).orElse(lowerCase(constants[0]));
    return Stream.of(constants)
        .filter(constant -> lowerCase(constant).equals(chosen))
        .findAny()
        .orElseThrow(() -> wrong(key, choices(constants)));
  }

  /** Whether a key that has two possible values has the one that is not its default. */
  boolean chooses(String key, String byDefault, String other) {
    String chosen = text(key).orElse(byDefault);
    if (!chosen.equals(byDefault) && !chosen.equals(other)) {
      throw wrong(key, byDefault + " or " + other);
    }
    return chosen.equals(other);
  }

  /** The constants' names, as in "a, b or c". */
  static String choices(Enum<?>[] constants) {
    List<String> names = Stream.of(constants).map(YamlSection::lowerCase).toList();
    return String.join(", ", names).replaceFirst(", (\\w+)$", " or $1");
  }

  private static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  Optional<Long> wholeNumber(String key, long least, long most) {
    if (!has(key)) {
      return Optional.empty();
    }
    if (keys.get(key) instanceof Number n
        && n.doubleValue() == Math.rint(n.doubleValue())
        && n.longValue() >= least
        && n.longValue() <= most) {
      return Optional.of(n.longValue());
    }
    String range = most == Long.MAX_VALUE ? least + " or more" : "from " + least + " to " + most;
    throw wrong(key, "a whole number, " + range);
  }

  Optional<Duration> duration(String key) {
    return Optional.ofNullable(keys.get(key))
        .map(v -> Durations.parse(v.toString()).orElseThrow(() -> wrong(key, Durations.EXPECTED)));
  }

  /** The mapping under a key; an empty one if the key is absent. */
  YamlSection section(String key) {
    return has(key) ? asSection(key, keys.get(key)) : new YamlSection(Map.of(), source, folder);
  }

  List<YamlSection> sections(String key) {
    if (!(keys.get(key) instanceof List<?> items) || items.isEmpty()) {
      throw error(key, quote(key) + " must be a list with one entry or more, each after a dash");
    }
    List<YamlSection> sections = new ArrayList<>();
    for (Object item : items) {
      sections.add(asSection(key, item));
    }
    return sections;
  }

  ModelException wrong(String key, String expected) {
    Object value = keys.get(key);
    String found =
        value instanceof Map<?, ?> ? "a mapping" : value instanceof List<?> ? "a list" : null;
    String shown = found == null ? quote(String.valueOf(value)) : found;
    return error(key, quote(key) + " must be " + expected + ", not " + shown);
  }

  ModelException error(String key, String cause) {
    if (keys instanceof YamlTree.Mapping mapping) {
      return new ModelException(source + ", line " + mapping.lineOf(key) + ": " + cause);
    }
    return new ModelException(source.isEmpty() ? cause : source + ": " + cause);
  }

  private String asText(String key, @Nullable Object value) {
    boolean plain = value instanceof String || value instanceof Long || value instanceof Integer;
    String text = String.valueOf(value).strip();
    if (!plain || text.isEmpty()) {
      throw wrong(key, "text");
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
