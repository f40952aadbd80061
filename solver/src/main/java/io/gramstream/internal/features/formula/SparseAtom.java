package io.gramstream.internal.features.formula;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.expression.SeenNames;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** {@code sparse(x)}: a map of names to numbers. A 0 or a null is the same as no entry. */
record SparseAtom(String field) implements Atom {
  @Override
  public String text(UnaryOperator<String> names) {
    return "sparse(" + names.apply(field) + ")";
  }

  @Override
  public String alias() {
    return field;
  }

  @Override
  public String beforePart() {
    return field + "[";
  }

  @Override
  public Consumer<KeyedValues<String>> bind(FieldReader reading) {
    int slot = reading.claim(field, EventField.Kind.ITEMS);
    SeenNames names = new SeenNames();
    return entries -> {
      KeyedValues<String> items = reading.items(slot, Event.State.MAP);
      names.reset(items == null ? 0 : items.size());
      for (int i = 0; items != null && i < items.size(); i++) {
        String name = reading.level(items.key(i).strip(), slot);
        if (name != null && !names.add(name)) {
          reading.reject(quote(field) + " has two entries named " + quote(name));
        } else if (name != null && Atom.zeroIfAbsent(items.value(i)) != 0) {
          entries.add(name, items.value(i));
        }
      }
    };
  }
}
