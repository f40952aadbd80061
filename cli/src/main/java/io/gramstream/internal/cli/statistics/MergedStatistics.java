package io.gramstream.internal.cli.statistics;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.aggregate.StateLimitException;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.expression.FactorLevels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Merges the saved statistics of several files into those of all their rows. */
final class MergedStatistics {
  private static final int CONTEXT_LENGTH = 20;

  private record MergedModel(ModelConfig model, Map<List<String>, GroupAggregate> groups) {}

  private final String firstFile;
  private final Consumer<String> warnings;
  private final Map<String, MergedModel> models = new LinkedHashMap<>();

  MergedStatistics(String file, List<ModelStatistics> first, Consumer<String> warnings) {
    this.firstFile = file;
    this.warnings = warnings;
    for (ModelStatistics part : first) {
      MergedModel empty = new MergedModel(part.model(), new TreeMap<>(MergedStatistics::compare));
      models.putIfAbsent(part.model().name(), empty);
    }
    add(file, first);
  }

  /** Models are matched by name, unless each file has just one. */
  void add(String file, List<ModelStatistics> parts) {
    boolean oneModelEach = models.size() == 1 && parts.size() == 1;
    Set<String> missing = new LinkedHashSet<>(models.keySet());
    for (ModelStatistics part : parts) {
      String name = part.model().name();
      MergedModel merged = oneModelEach ? models.values().iterator().next() : models.get(name);
      if (merged == null) {
        throw MergedProducts.cannotMerge(file, firstFile + " has no model " + quote(name));
      }
      missing.remove(merged.model().name());
      requireSameModel(file, part.model(), merged.model());
      for (GroupAggregate aggregate : part.groups()) {
        GroupAggregate known = merged.groups().putIfAbsent(aggregate.group(), aggregate);
        try {
          if (known != null) {
            known.combine(aggregate);
          }
        } catch (StateLimitException e) {
          throw MergedProducts.cannotMerge(file, String.valueOf(e.getMessage()));
        }
      }
    }
    missing.forEach(name -> warnings.accept(file + " has no rows for the model " + quote(name)));
  }

  List<ModelStatistics> models() {
    return models.values().stream()
        .map(
            merged ->
                new ModelStatistics(merged.model(), new ArrayList<>(merged.groups().values())))
        .toList();
  }

  private void requireSameModel(String file, ModelConfig model, ModelConfig first) {
    Map<String, Object> own = model.accumulation().toSavedKeys();
    Map<String, Object> theirs = first.accumulation().toSavedKeys();
    Set<String> keys = new LinkedHashSet<>(own.keySet());
    keys.addAll(theirs.keySet());
    for (String key : keys) {
      Object here = own.get(key);
      Object there = theirs.get(key);
      if (!Objects.equals(here, there)) {
        throw MergedProducts.cannotMerge(
            file,
            "its %s is %s, but that of %s is %s"
                .formatted(key, excerpt(here, there), firstFile, excerpt(there, here)));
      }
    }
    if (!model.fit().equals(first.fit())) {
      warnings.accept(file + " was saved with other fit keys; those of " + firstFile + " are used");
    }
  }

  /** A value for a message, cut to start shortly before it differs from the other. */
  private static String excerpt(@Nullable Object value, @Nullable Object other) {
    if (value == null) {
      return "not set";
    }
    String text = value.toString();
    int differs = Arrays.mismatch(text.toCharArray(), String.valueOf(other).toCharArray());
    return quote(
        differs > 2 * CONTEXT_LENGTH ? "..." + text.substring(differs - CONTEXT_LENGTH) : text);
  }

  private static int compare(List<String> a, List<String> b) {
    return Arrays.compare(
        a.toArray(String[]::new), b.toArray(String[]::new), FactorLevels::compare);
  }
}
