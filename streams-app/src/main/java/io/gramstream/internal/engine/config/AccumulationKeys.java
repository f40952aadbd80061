package io.gramstream.internal.engine.config;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.engine.aggregate.SpillFile;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.DotFormula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.solver.data.RowBlockStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys that decide what a model's sufficient statistics hold, and so make its fingerprint.
 *
 * @param table null if each event is a row of its own
 * @param label null if no later event is joined to each event
 * @param sampleRows how many of the rows that a live GLM condenses it also keeps. This alone is not
 *     fingerprinted, since samples of any size merge
 */
public record AccumulationKeys(
    @Nullable String topic,
    Envelope envelope,
    @Nullable TableKeys table,
    @Nullable LabelKeys label,
    RowSpec rowSpec,
    GroupTimeFold groupTimeFold,
    DecayAndWindow decayAndWindow,
    int sampleRows) {

  private static final int DEFAULT_SAMPLE_ROWS = 10_000;
  private static final int DEFAULT_GROUP_SAMPLE_ROWS = 200;

  record Window(Duration size, Duration step) {}

  static int defaultSampleRows(Family family, GroupTimeFold keys) {
    if (family == Family.GAUSSIAN) {
      return 0;
    }
    return keys.groupBy().isEmpty() ? DEFAULT_SAMPLE_ROWS : DEFAULT_GROUP_SAMPLE_ROWS;
  }

  public boolean hasDefaultSample() {
    return sampleRows == defaultSampleRows(rowSpec.family(), groupTimeFold);
  }

  /** How the service aggregates the model's rows. */
  public AggregationSpec liveSpec() {
    return spec(AggregationSpec.RowRetention.NEVER, RowBlockStore.HEAP);
  }

  /** How a batch command does. A family other than gaussian always retains its rows. */
  public AggregationSpec batchSpec(AggregationSpec.RowRetention rows) {
    return rowSpec.family() == Family.GAUSSIAN
        ? spec(rows, RowBlockStore.HEAP)
        : spec(AggregationSpec.RowRetention.ALWAYS, SpillFile.SHARED);
  }

  private AggregationSpec spec(AggregationSpec.RowRetention rows, RowBlockStore store) {
    return new AggregationSpec(
        rowSpec.formula(),
        groupTimeFold.folds(),
        decayAndWindow,
        rows,
        rowSpec.family(),
        rowSpec.response().power(),
        store,
        sampleRows);
  }

  /** A row encoder for the model. It registers the fields that it reads in {@code event}. */
  public RowEncoder encoder(Event event) {
    RowEncoder encoder = new RowEncoder(rowSpec, groupTimeFold, event);
    if (table != null && table.deleteWhen() != null) {
      encoder.alsoReads(table.deleteWhen());
    }
    return encoder;
  }

  /**
   * These keys with the formula's dot expanded, for a table with these columns.
   *
   * @throws FormulaException if that leaves no column for the dot, or too many
   */
  public AccumulationKeys expandDot(
      DotFormula dot, List<String> columns, Predicate<String> isText) {
    List<String> unused = new ArrayList<>(columns);
    unused.removeAll(groupTimeFold.fields());
    if (table != null) {
      unused.removeAll(table.primaryKey());
      unused.removeAll(table.deleteWhenFields());
    }
    Stream.of(rowSpec.weight(), rowSpec.offset())
        .filter(Objects::nonNull)
        .forEach(key -> unused.removeAll(key.fields(columns)));
    return withRowSpec(rowSpec.withFormula(dot.expand(unused, isText)));
  }

  public AccumulationKeys withRowSpec(RowSpec other) {
    return new AccumulationKeys(
        topic, envelope, table, label, other, groupTimeFold, decayAndWindow, sampleRows);
  }

  /** These keys, for a model with {@code label} whose join writes this topic. */
  public AccumulationKeys withJoinedTopic(String joined) {
    LabelKeys was = Objects.requireNonNull(label);
    LabelKeys other =
        new LabelKeys(was.labels(), was.as(), was.by(), was.within(), was.grace(), joined);
    return new AccumulationKeys(
        topic, envelope, table, other, rowSpec, groupTimeFold, decayAndWindow, sampleRows);
  }

  public AccumulationKeys withDecayAndWindow(DecayAndWindow other) {
    return new AccumulationKeys(
        topic, envelope, table, label, rowSpec, groupTimeFold, other, sampleRows);
  }

  /** The canonical text of each key that is not at its default. It is fingerprinted and stored. */
  public Map<String, String> canonicalKeys() {
    Map<String, String> keys = new TreeMap<>();
    for (ModelKey key : ModelKey.values()) {
      key.fingerprintedValue(this).ifPresent(value -> keys.put(key.key(), canonicalText(value)));
    }
    return keys;
  }

  /**
   * The same keys, less those that name topics, with values that {@link ModelConfig#of} reads back.
   */
  public Map<String, Object> toSavedKeys() {
    Map<String, Object> keys = new LinkedHashMap<>();
    Stream.of(ModelKey.values())
        .filter(key -> key != ModelKey.TOPIC && key != ModelKey.LABEL)
        // Files of saved statistics have these two last.
        .sorted(Comparator.comparing(key -> key == ModelKey.HALF_LIFE || key == ModelKey.WINDOW))
        .forEach(
            key -> key.fingerprintedValue(this).ifPresent(v -> keys.put(key.key(), savedValue(v))));
    return keys;
  }

  /** Statistics may be merged only if their fingerprints are equal. */
  public long fingerprint() {
    return Fingerprints.of(canonicalKeys());
  }

  @Nullable Window window() {
    Duration step = Duration.ofMillis(decayAndWindow.step());
    return step.isZero() ? null : new Window(step.multipliedBy(decayAndWindow.buckets()), step);
  }

  private static String canonicalText(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(String::valueOf).collect(Collectors.joining("\n"));
    }
    if (value instanceof Window window) {
      return Durations.format(window.size()) + " in steps of " + Durations.format(window.step());
    }
    return value instanceof Duration duration ? Durations.format(duration) : value.toString();
  }

  private static Object savedValue(Object value) {
    if (value instanceof Window window) {
      return new TreeMap<>(
          Map.of("size", savedValue(window.size()), "step", savedValue(window.step())));
    }
    return value instanceof Duration duration ? duration.toMillis() + "ms" : value;
  }
}
