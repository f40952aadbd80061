package io.gramstream.internal.features.encoding;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.features.formula.RowSpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An encoder that tests feed with events written as {@code a=1,b=x}. */
public final class EncodedEvents {
  private final Formula formula;
  private final Event event = new Event();
  private final RowEncoder encoder;
  private long position;

  public EncodedEvents(String formula) {
    this(new RowSpec(Formula.parse(formula), null, null, false));
  }

  public EncodedEvents(RowSpec rowSpec) {
    this(rowSpec, GroupTimeFold.NONE);
  }

  public EncodedEvents(RowSpec rowSpec, GroupTimeFold keys) {
    formula = rowSpec.formula();
    encoder = new RowEncoder(rowSpec, keys, event);
  }

  public Formula formula() {
    return formula;
  }

  public RowOutcome encode(String values) {
    event.clear();
    List<String> names = event.fields().stream().map(EventField::name).toList();
    for (String pair : values.split(",", -1)) {
      String[] parts = pair.split("=", 2);
      event.setText(names.indexOf(parts[0]), parts[1]);
    }
    return encoder.encode(0, position++, 0);
  }

  /** The row of an event that must be accepted. */
  public Row row(String values) {
    RowOutcome outcome = encode(values);
    if (!outcome.isAccepted()) {
      throw new AssertionError(outcome);
    }
    return encoder.row();
  }

  /** The same, by the name of each target and feature. */
  public Map<String, Double> named(String values) {
    Row row = row(values);
    List<String> names = new ArrayList<>(formula.targetNames());
    names.addAll(formula.columnNames(formula.denseColumns()));
    Map<String, Double> named = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      named.put(names.get(i), row.dense()[i]);
    }
    for (int i = 0; i < row.sparse().size(); i++) {
      named.put(formula.columnNames(List.of(row.sparse().key(i))).get(0), row.sparse().value(i));
    }
    return named;
  }
}
