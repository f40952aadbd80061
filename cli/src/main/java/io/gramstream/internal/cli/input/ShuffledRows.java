package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.source.EventBinding;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.features.expression.Event;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** The rows of a small file in a random order. They are all held in memory. */
public final class ShuffledRows implements RowSource {
  private record BufferedRow(String location, List<String> cells) {}

  private final RowSource source;
  private final List<BufferedRow> rows = new ArrayList<>();
  private int current = -1;

  /** Reads the whole source, which it then owns. */
  public ShuffledRows(RowSource source, long seed) {
    this.source = source;
    int width = source.columns().size();
    while (source.next()) {
      rows.add(
          new BufferedRow(
              source.location(), IntStream.range(0, width).mapToObj(source::cell).toList()));
    }
    Collections.shuffle(rows, new Random(seed));
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public List<String> columns() {
    return source.columns();
  }

  @Override
  public List<List<String>> preview() {
    return rows.stream().map(BufferedRow::cells).toList();
  }

  @Override
  public EventBinding bind(Event event) {
    throw new UnsupportedOperationException("shuffled rows are for sending, not for fitting");
  }

  @Override
  public boolean next() {
    return ++current < rows.size();
  }

  @Override
  public String cell(int column) {
    return rows.get(current).cells().get(column);
  }

  @Override
  public String location() {
    return rows.get(current).location();
  }

  @Override
  public void close() {
    source.close();
  }
}
