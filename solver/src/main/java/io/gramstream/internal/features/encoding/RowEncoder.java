package io.gramstream.internal.features.encoding;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.FieldReference;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowSpec;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** Encodes the current {@link Event} as one model's {@link Row}. Not thread-safe. */
public final class RowEncoder {
  private static final int NO_SLOT = -1;

  private final RowSpec rowSpec;
  private final GroupTimeFold keys;
  private final Row row;
  private final FieldReader reader;
  private final @Nullable DoubleSupplier where;
  private final DoubleSupplier[] targets;
  private final FeatureEncoder features;
  private final AttributeEncoder attributes;
  private final SparseSink sparse;
  private final DoubleSupplier weight;
  private final @Nullable DoubleSupplier trials;
  private final GroupReader groups;
  private final @Nullable DoubleSupplier time;
  private final int foldSlot;

  /** Registers the model's fields in the event. */
  public RowEncoder(RowSpec rowSpec, GroupTimeFold keys, Event event) {
    this.rowSpec = rowSpec;
    this.keys = keys;
    row = new Row(new double[rowSpec.formula().denseWidth()]);
    reader = new FieldReader(event);
    where = rowSpec.where() == null ? null : rowSpec.where().bind(reader);
    targets =
        rowSpec.formula().targets().stream()
            .map(t -> rowSpec.response().bind(t, rowSpec.weight() != null, reader))
            .toArray(DoubleSupplier[]::new);
    attributes = new AttributeEncoder(rowSpec, reader);
    features = new FeatureEncoder(rowSpec, reader);
    sparse = (term, parts, value) -> row.sparse().add(new FeatureKey(term, List.of(parts)), value);
    weight = rowSpec.weight() == null ? () -> 1 : rowSpec.weight().bind(reader);
    trials = rowSpec.formula().counts().map(counts -> counts.bindTrials(reader)).orElse(null);
    groups = new GroupReader(keys.groupBy(), reader);
    time =
        keys.time() == null
            ? null
            : new FieldReference(keys.time()).bindTime(reader, rowSpec.times());
    String fold = keys.fold();
    foldSlot = fold == null ? NO_SLOT : reader.register(fold, EventField.Usage.NUMBER);
  }

  /** The row of the event last accepted. The next call of {@link #encode} overwrites it. */
  public Row row() {
    return row;
  }

  /** Counts among its {@link #fields} those of an expression that the model evaluates elsewhere. */
  public void alsoReads(Expression other) {
    var unused = other.bind(reader);
  }

  /** The fields that the model reads, by their slots in the event. */
  public Map<Integer, EventField> fields() {
    return reader.fields();
  }

  /** Doubts about the event last encoded that did not cost it its row, a sentence each. */
  public List<String> notes() {
    return reader.notes();
  }

  /**
   * Encodes the event's current values.
   *
   * @param offset the event's position: in files, the number of rows before it
   * @param timestamp its time, for a model that names no field for that
   */
  public RowOutcome encode(int partition, long offset, long timestamp) {
    reader.begin();
    if (where != null && !(Math.abs(where.getAsDouble()) > 0)) {
      return reader.isRejected() ? reader.outcome() : RowOutcome.FILTERED;
    }
    row.sparse().clear();
    double modelOffset = features.encode(row.dense(), sparse);
    // Only features and the offset may be imputed as 0; what follows may not.
    for (int k = 0; k < targets.length; k++) {
      row.dense()[k] = targets[k].getAsDouble();
    }
    attributes.encode(row.sparse());
    rowSpec.response().applyOffset(modelOffset, targets.length, row, reader);
    row.setWeight(weight.getAsDouble());
    if (row.weight() < 0) {
      String field = quote(String.valueOf(rowSpec.weight()));
      reader.reject("the weight " + field + " is negative: " + Numbers.format(row.weight()));
    }
    if (trials != null) {
      double all = row.weight() * trials.getAsDouble();
      row.setWeight(Double.isNaN(all) ? all : reader.checked(all, "weight * trials"));
    }
    row.setGroupTimeFold(
        keys.groupBy().isEmpty() ? List.of() : group(),
        time == null ? timestamp : (long) time.getAsDouble(),
        foldSlot == NO_SLOT ? foldByPosition(partition, offset) : foldFromField());
    return reader.outcome();
  }

  private List<String> group() {
    String[] values = new String[keys.groupBy().size()];
    groups.fill(values);
    return List.of(values);
  }

  private int foldFromField() {
    double fold = reader.number(foldSlot);
    if (!Double.isNaN(fold) && (fold != Math.rint(fold) || fold < 1 || fold > keys.folds())) {
      reader.reject(
          "the fold %s is %s, not a whole number from 1 to %d"
              .formatted(quote(String.valueOf(keys.fold())), Numbers.format(fold), keys.folds()));
    }
    return (int) fold - 1;
  }

  /**
   * Assigns folds by position. Each run of {@code folds} offsets has every fold once, which
   * balances a small file. A hash rotates each run, so that no period in the data lines up with a
   * fold.
   */
  private int foldByPosition(int partition, long offset) {
    int folds = keys.folds();
    if (folds == 1) {
      return 0;
    }
    // The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
    long hash = (offset / folds + ((long) partition << 44) + 1) * 0x9e3779b97f4a7c15L;
    hash = (hash ^ (hash >>> 30)) * 0xbf58476d1ce4e5b9L;
    hash = (hash ^ (hash >>> 27)) * 0x94d049bb133111ebL;
    return Math.floorMod(offset + ((hash ^ (hash >>> 31)) >>> 32), folds);
  }
}
