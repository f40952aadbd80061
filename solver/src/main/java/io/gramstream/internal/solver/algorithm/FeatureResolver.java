package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Resolves the names of features and terms in the options to feature indices. */
public final class FeatureResolver {
  private static final Pattern IGNORED = Pattern.compile("[\\s`]");

  /** Finding the nearest name reads every name, and nobody reads a longer list. */
  private static final int MAX_WARNINGS = 10;

  private final Dataset data;
  private final FitOptions options;
  private final Map<String, Set<String>> namesByKey;
  private final NameIndex features = new NameIndex();
  private final NameIndex terms = new NameIndex();

  /** Indexes the dataset's names, unless the options use none. */
  public FeatureResolver(Dataset data, FitOptions options) {
    this.data = data;
    this.options = options;
    namesByKey = new LinkedHashMap<>(options.namedFeatures());
    namesByKey.put("exclude", new LinkedHashSet<>(options.exclude()));
    namesByKey.put("include", new LinkedHashSet<>(options.include()));
    namesByKey.values().removeIf(Set::isEmpty);
    for (int j = 0; !namesByKey.isEmpty() && j < data.features().size(); j++) {
      features.add(data.features().get(j), j);
      for (String term : data.termNames(j)) {
        terms.add(term, j);
      }
    }
  }

  /** A warning for each name that matches no feature. */
  public List<String> unknown() {
    List<String> warnings = new ArrayList<>();
    int count = 0;
    for (Map.Entry<String, Set<String>> key : namesByKey.entrySet()) {
      for (String name : key.getValue()) {
        if (find(name).isEmpty() && count++ < MAX_WARNINGS) {
          warnings.add(
              "'%s' names %s, which is no feature or term of the model%s"
                  .formatted(key.getKey(), Spelling.quote(name), suggestion(name)));
        }
      }
    }
    if (count > MAX_WARNINGS) {
      warnings.add((count - MAX_WARNINGS) + " more names match no feature or term");
    }
    return warnings;
  }

  /** The indices, rising, of the features that {@code include} and {@code exclude} leave. */
  public int[] kept() {
    BitSet kept = new BitSet();
    kept.set(0, data.features().size(), options.include().isEmpty());
    options.include().forEach(name -> find(name).forEach(kept::set));
    options.exclude().forEach(name -> find(name).forEach(kept::clear));
    return kept.stream().toArray();
  }

  /** The options with no list of names, and with maps keyed by the kept features' exact names. */
  public FitOptions resolved() {
    if (namesByKey.isEmpty()) {
      return options;
    }
    Map<String, Object> keys = new HashMap<>(options.toMap());
    for (String key : namesByKey.keySet()) {
      if (keys.remove(key) instanceof Map<?, ?> given) {
        Map<String, Object> values = byFeature(given);
        if (!values.isEmpty()) {
          keys.put(key, values);
        }
      }
    }
    return FitOptions.fromMap(keys);
  }

  /** A feature's own entry wins over its term's, whichever comes first. */
  private Map<String, Object> byFeature(Map<?, ?> given) {
    Map<Integer, Object> values = new HashMap<>();
    given.forEach((name, value) -> find(name.toString()).forEach(j -> values.put(j, value)));
    given.forEach(
        (name, value) -> features.find(name.toString()).forEach(j -> values.put(j, value)));
    Map<String, Object> named = new LinkedHashMap<>();
    IntStream.of(kept())
        .filter(values::containsKey)
        .forEach(j -> named.put(data.features().get(j), values.get(j)));
    return named;
  }

  private List<Integer> find(String name) {
    List<Integer> found = features.find(name);
    return found.isEmpty() ? terms.find(name) : found;
  }

  private String suggestion(String name) {
    List<String> known = new ArrayList<>(features.exact.keySet());
    known.addAll(terms.exact.keySet());
    return Spelling.suggest(name, known);
  }

  /** Features by name: as it is spelt if there is such a name, else spaces and backticks aside. */
  private static final class NameIndex {
    private final Map<String, List<Integer>> exact = new LinkedHashMap<>();
    private final Map<String, List<Integer>> bare = new HashMap<>();

    void add(String name, int feature) {
      exact.computeIfAbsent(name, unused -> new ArrayList<>(1)).add(feature);
      bare.computeIfAbsent(strip(name), unused -> new ArrayList<>(1)).add(feature);
    }

    List<Integer> find(String name) {
      List<Integer> found = exact.get(name);
      return found != null ? found : bare.getOrDefault(strip(name), List.of());
    }

    private static String strip(String name) {
      return IGNORED.matcher(name).replaceAll("");
    }
  }
}
