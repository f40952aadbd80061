package io.gramstream.internal.engine.config;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.engine.aggregate.SpillFile;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.DotFormula;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.solver.data.RowBlockStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The keys of a model that decide what its statistics hold. */
public record AccumulationKeys(
    @Nullable String topic, RowSpec design, GroupTimeFold placement, DecayAndWindow ageing) {
  /** How the service keeps the statistics. */
  public AggregationSpec liveScheme() {
    return new AggregationSpec(
        design.formula(),
        placement.folds(),
        ageing,
        AggregationSpec.Rows.FOLDED,
        design.family(),
        RowBlockStore.HEAP);
  }

  /** How a command keeps them. A family that is not gaussian keeps its rows, whatever is asked. */
  public AggregationSpec scheme(AggregationSpec.Rows rows) {
    return design.family() == Family.GAUSSIAN
        ? new AggregationSpec(design.formula(), placement.folds(), ageing, rows)
        : new AggregationSpec(
            design.formula(),
            placement.folds(),
            ageing,
            AggregationSpec.Rows.KEPT,
            design.family(),
            SpillFile.SHARED);
  }

  /** An encoder that has claimed the model's fields in the event. */
  public RowEncoder encoder(Event event) {
    return new RowEncoder(design, placement, event);
  }

  /**
   * The same with the formula's dot spelled out, for a table with these columns.
   *
   * @throws FormulaException if that leaves no column for the dot, or too many
   */
  public AccumulationKeys over(DotFormula dot, List<String> columns, Predicate<String> isText) {
    List<String> free = new ArrayList<>(columns);
    free.removeAll(placement.fields());
    free.removeAll(Arrays.asList(design.weight(), design.offset()));
    Formula formula = dot.over(free, isText);
    RowSpec spelled =
        new RowSpec(
            formula, design.weight(), design.offset(), design.missingIsZero(), design.response());
    return new AccumulationKeys(topic, spelled, placement, ageing);
  }

  /**
   * The keys in one spelling. Defaults are left out, so that a key added to the product leaves the
   * fingerprints of stored models as they are.
   */
  public Map<String, String> keys() {
    Map<String, String> keys = new TreeMap<>();
    put(keys, "topic", topic);
    put(keys, "formula", design.formula());
    put(keys, "family", design.family() == Family.GAUSSIAN ? null : design.family());
    put(keys, "positive", design.response().positive());
    put(keys, "negative", design.response().negative());
    put(keys, "weight", design.weight());
    put(keys, "offset", design.offset());
    put(keys, "missing", design.missingIsZero() ? "zero" : null);
    put(
        keys,
        "group_by",
        placement.groupBy().isEmpty() ? null : String.join("\n", placement.groupBy()));
    put(keys, "time", placement.time());
    put(keys, "half_life", ageing.halfLife() == 0 ? null : length(ageing.halfLife()));
    put(
        keys,
        "window",
        ageing.step() == 0
            ? null
            : length(ageing.step() * ageing.buckets()) + " in steps of " + length(ageing.step()));
    put(keys, "folds", placement.folds() == 1 ? null : placement.folds());
    put(keys, "fold", placement.fold());
    return keys;
  }

  /** Statistics may be merged only where this is the same. */
  public long fingerprint() {
    return Fingerprints.of(keys());
  }

  private static void put(Map<String, String> keys, String key, @Nullable Object value) {
    if (value != null) {
      keys.put(key, value.toString());
    }
  }

  private static String length(long millis) {
    return Durations.format(Duration.ofMillis(millis));
  }
}
