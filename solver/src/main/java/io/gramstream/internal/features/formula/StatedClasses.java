package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The target {@code classes(x, ["a", "b"])}. Its name and its value are those of x. */
record StatedClasses(Expression value, List<String> classes) implements Expression {
  @Override
  public String text(Notation notation) {
    return notation == Notation.NAME
        ? value.label()
        : classes.stream()
            .map(level -> Tokenizer.quoted(level, '"'))
            .collect(Collectors.joining(",", "classes(" + value.text(notation) + ",[", "])"));
  }

  @Override
  public DoubleSupplier bind(FieldReader reader) {
    return value.bind(reader);
  }

  @Override
  public Supplier<@Nullable String> bindText(FieldReader reader) {
    return value.bindText(reader);
  }
}
