package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.input.source.FieldNames;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.DotFormula;
import io.gramstream.internal.features.formula.RowSpec;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Spells out the dot of a formula from a file's header and first rows. */
final class DotColumns {
  private DotColumns() {}

  /** The model as it is, if its formula has no dot. */
  static ModelConfig spellOut(ModelConfig model, RowSource rows) {
    DotFormula dot = model.accumulation().design().formula().dot().orElse(null);
    if (dot == null) {
      return model;
    }
    rows.find(List.copyOf(dot.named()));
    List<String> columns = new FieldNames(rows.columns(), fields(model, dot)).asWanted();
    List<List<String>> sample = rows.preview();
    Set<String> text = new HashSet<>();
    for (int column = 0; column < columns.size(); column++) {
      if (isText(sample, column)) {
        text.add(columns.get(column));
      }
    }
    try {
      return model.with(
          model.accumulation().over(dot, singles(columns, dot, rows), text::contains));
    } catch (FormulaException e) {
      throw CommandException.usage(rows.place() + ": formula: " + e.getMessage());
    }
  }

  /** Leaves out objects and arrays, and what is inside those that the formula names. */
  private static List<String> singles(List<String> columns, DotFormula dot, RowSource rows) {
    Set<String> nested = new HashSet<>();
    IntStream.range(0, columns.size())
        .filter(rows::isNested)
        .forEach(i -> nested.add(columns.get(i)));
    List<String> named =
        dot.named().stream().filter(nested::contains).map(name -> name + ".").toList();
    return columns.stream()
        .filter(name -> !nested.contains(name) && named.stream().noneMatch(name::startsWith))
        .toList();
  }

  /** The fields that the model names, in its formula or elsewhere. */
  private static List<String> fields(ModelConfig model, DotFormula dot) {
    RowSpec design = model.accumulation().design();
    List<String> fields = new ArrayList<>(dot.named());
    fields.addAll(model.accumulation().placement().fields());
    Stream.of(design.weight(), design.offset()).filter(Objects::nonNull).forEach(fields::add);
    return fields;
  }

  /** Most values decide, so that a stray word among numbers costs its row and makes no factor. */
  private static boolean isText(List<List<String>> sample, int column) {
    int lead = 0;
    for (List<String> row : sample) {
      String cell = row.get(column);
      if (!Event.isMissing(cell) && !cell.equalsIgnoreCase("NaN")) {
        lead += Double.isNaN(Event.numberIn(cell)) ? 1 : -1;
      }
    }
    return lead > 0;
  }
}
