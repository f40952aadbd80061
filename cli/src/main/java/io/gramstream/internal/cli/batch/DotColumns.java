package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.input.csv.CsvRows;
import io.gramstream.internal.cli.input.source.FieldNames;
import io.gramstream.internal.cli.input.source.PandasIndex;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.TableKeys;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.DotFormula;
import io.gramstream.internal.features.formula.RowSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Expands the dot of a formula such as {@code y ~ .}, from a file's header and first rows. */
final class DotColumns {
  private DotColumns() {}

  /** The model with its dot expanded; unchanged if it has none. */
  static ModelConfig expand(ModelConfig model, RowSource rows, Consumer<String> warnings) {
    DotFormula dot = model.accumulation().rowSpec().formula().dot().orElse(null);
    if (dot == null) {
      return model;
    }
    rows.columnIndices(List.copyOf(dot.named()));
    List<String> columns = new FieldNames(rows.columns(), fields(model, dot)).respelled();
    List<List<String>> sample = rows.preview();
    Map<String, List<String>> text = new HashMap<>();
    for (int column = 0; column < columns.size(); column++) {
      if (isText(sample, column)) {
        text.put(columns.get(column), values(sample, column));
      }
    }
    List<String> candidates = new ArrayList<>(scalarColumns(columns, dot, rows));
    if (DoubtfulFactors.areTimes(text.getOrDefault(CsvRows.ROW_NAME, List.of()))) {
      candidates.remove(CsvRows.ROW_NAME);
    }
    candidates.removeIf(PandasIndex::is);
    // Only the columns that the dot stands for are asked about.
    Predicate<String> isFactor =
        name -> {
          List<String> values = text.get(name);
          if (values != null) {
            DoubtfulFactors.warning(name, values).ifPresent(warnings);
          }
          return values != null;
        };
    try {
      return model.withAccumulation(model.accumulation().expandDot(dot, candidates, isFactor));
    } catch (FormulaException e) {
      throw CommandException.usage(rows.location() + ": formula: " + e.getMessage());
    }
  }

  /** The columns less objects and arrays, and less the members of those that the formula names. */
  private static List<String> scalarColumns(List<String> columns, DotFormula dot, RowSource rows) {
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

  /** The fields that the model names, in its formula or in other keys. */
  private static List<String> fields(ModelConfig model, DotFormula dot) {
    RowSpec rowSpec = model.accumulation().rowSpec();
    List<String> fields = new ArrayList<>(dot.named());
    fields.addAll(model.accumulation().groupTimeFold().fields());
    TableKeys table = model.accumulation().table();
    if (table != null) {
      fields.addAll(table.primaryKey());
      fields.addAll(table.deleteWhenFields());
    }
    Stream.of(rowSpec.weight(), rowSpec.offset())
        .filter(Objects::nonNull)
        .forEach(
            key -> {
              fields.add(key.text());
              fields.addAll(key.operands());
            });
    if (rowSpec.where() != null) {
      Event named = new Event();
      var unused = rowSpec.where().bind(new FieldReader(named));
      named.fields().forEach(field -> fields.add(field.name()));
    }
    return fields;
  }

  private static List<String> values(List<List<String>> sample, int column) {
    return sample.stream()
        .map(row -> row.get(column))
        .filter(cell -> !Event.isMissing(cell))
        .toList();
  }

  /** By majority, so that a stray word among numbers rejects its row and makes no factor. */
  private static boolean isText(List<List<String>> sample, int column) {
    int textVotes = 0;
    for (List<String> row : sample) {
      String cell = row.get(column);
      if (!Event.isMissing(cell) && !cell.equalsIgnoreCase("NaN")) {
        textVotes += Double.isNaN(Event.parseNumberOrBoolean(cell)) ? 1 : -1;
      }
    }
    return textVotes > 0;
  }
}
