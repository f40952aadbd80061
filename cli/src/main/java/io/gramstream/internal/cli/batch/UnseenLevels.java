package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import java.util.LinkedHashMap;
import java.util.Map;

/** Counts the scored rows that have a level which their fit lacks. */
final class UnseenLevels {
  private static final int MAX_EXAMPLES = 5;

  /** A level's rows, and the place of the first. */
  private static final class Example {
    final String place;
    long rows;

    Example(String place) {
      this.place = place;
    }
  }

  private final Map<String, Example> examples = new LinkedHashMap<>();
  private long rows;
  private long otherRows;

  void add(String level, RowSource row) {
    rows++;
    if (examples.size() < MAX_EXAMPLES || examples.containsKey(level)) {
      examples.computeIfAbsent(level, unused -> new Example(row.location())).rows++;
    } else {
      otherRows++;
    }
  }

  /** Warns if there are such rows. The sentence has a {@code %s} for their count. */
  void report(String column, String sentence, Terminal terminal) {
    if (rows > 0) {
      terminal.warn(column + ": " + sentence.formatted(NumberFormats.count(rows, "row")));
    }
    examples.forEach(
        (level, example) ->
            terminal.note(
                "  %s: %s (%s)"
                    .formatted(
                        example.place, quote(level), NumberFormats.count(example.rows, "row"))));
    if (otherRows > 0) {
      terminal.note("  and " + NumberFormats.whole(otherRows) + " more");
    }
  }
}
