package io.gramstream.internal.cli.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.features.expression.Event;
import java.io.File;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The columns that a file's path gives it, as in {@code store=17/part-0.parquet}.
 *
 * @param values the value of each key; empty where it is missing
 * @param listed the keys that count among the file's columns, and so in a formula's dot. The others
 *     are read only by name.
 * @param texts for each key that is not a number in every file, a value that shows it
 */
record HivePartition(Map<String, String> values, Set<String> listed, Map<String, String> texts) {
  /** How Hive and Spark, and DuckDB, write null. */
  private static final Set<String> NULLS = Set.of("__HIVE_DEFAULT_PARTITION__", "NULL");

  /** The keys and values in the folders of a file's path. Of a repeated key, the last counts. */
  static Map<String, String> parse(String path) {
    Map<String, String> values = new LinkedHashMap<>();
    String[] names = path.replace(File.separatorChar, '/').split("/", -1);
    for (int i = 0; i < names.length - 1; i++) {
      int equals = names[i].indexOf('=');
      if (equals > 0) {
        String value = names[i].substring(equals + 1);
        values.put(
            unescape(names[i].substring(0, equals)), NULLS.contains(value) ? "" : unescape(value));
      }
    }
    return values;
  }

  /**
   * The partition of each of the files that are read together. All get the same keys.
   *
   * @param listed the keys to list, besides those whose values differ
   */
  static List<HivePartition> of(List<String> paths, Set<String> listed) {
    List<Map<String, String>> parsed = paths.stream().map(HivePartition::parse).toList();
    Map<String, String> missing = new LinkedHashMap<>();
    Map<String, String> first = new HashMap<>();
    Map<String, String> texts = new HashMap<>();
    Set<String> keys = new HashSet<>(listed);
    for (Map<String, String> values : parsed) {
      values.forEach(
          (key, value) -> {
            missing.put(key, "");
            if (!Event.isMissing(value) && Double.isNaN(Event.parseNumberOrBoolean(value))) {
              texts.putIfAbsent(key, value);
            }
            if (!first.computeIfAbsent(key, unused -> value).equals(value)) {
              keys.add(key);
            }
          });
    }
    HivePartition all = new HivePartition(missing, keys, texts);
    return parsed.stream()
        .map(values -> new HivePartition(values, Set.of(), Map.of()).within(all))
        .toList();
  }

  /** This partition, with the further keys of what holds the file. */
  HivePartition within(HivePartition outer) {
    Set<String> keys = new HashSet<>(outer.listed);
    keys.addAll(listed);
    return new HivePartition(union(outer.values, values), keys, union(outer.texts, texts));
  }

  private static Map<String, String> union(Map<String, String> outer, Map<String, String> inner) {
    Map<String, String> union = new LinkedHashMap<>(outer);
    union.putAll(inner);
    return union;
  }

  /** Percent-decoding, in which a plus sign and a stray percent sign stand for themselves. */
  private static String unescape(String text) {
    return URLDecoder.decode(
        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }
}
