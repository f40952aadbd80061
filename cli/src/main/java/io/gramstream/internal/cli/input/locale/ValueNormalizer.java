package io.gramstream.internal.cli.input.locale;

import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.FileSettings.DateOrder;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.cli.input.source.InputException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives the numbers and dates in one file's text their clean spelling. Make a {@link
 * ColumnNormalizer} for each column, let them all survey the first rows, then have them clean each
 * value that is used.
 */
public final class ValueNormalizer {
  /** How far the kind of file vouches that {@code 1.234} has a decimal point. */
  public enum Point {
    STANDARD,
    LIKELY,
    DOUBTFUL
  }

  private final FileSettings settings;
  private final Point point;
  private final Supplier<String> place;
  private final List<ColumnNormalizer> columns = new ArrayList<>();
  private final Set<String> warned = new HashSet<>();
  private @Nullable Set<DecimalMark> marks;
  private @Nullable Set<DateOrder> orders;

  /** Values whose messages start with what {@code place} then gives. */
  public ValueNormalizer(FileSettings settings, Point point, Supplier<String> place) {
    this.settings = settings;
    this.point = point;
    this.place = place;
  }

  public ColumnNormalizer column(String name) {
    ColumnNormalizer column = new ColumnNormalizer(name, this);
    columns.add(column);
    return column;
  }

  public FileSettings settings() {
    return settings;
  }

  Point point() {
    return point;
  }

  /** The decimal marks that the columns of numbers had shown when this was first asked. */
  Set<DecimalMark> marks() {
    if (marks == null) {
      marks = shown(ColumnNormalizer.Kind.NUMBER, ColumnNormalizer::mark);
    }
    return marks;
  }

  /** The same for the orders of the columns of dates. */
  Set<DateOrder> orders() {
    if (orders == null) {
      orders = shown(ColumnNormalizer.Kind.DATE, ColumnNormalizer::order);
    }
    return orders;
  }

  private <E> Set<E> shown(
      ColumnNormalizer.Kind kind, Function<ColumnNormalizer, @Nullable E> way) {
    Set<E> shown = new HashSet<>();
    for (ColumnNormalizer column : columns) {
      E own = way.apply(column);
      if (own != null && column.kind() == kind) {
        shown.add(own);
      }
    }
    return shown;
  }

  /** Warns once of each topic. */
  public void warn(String topic, Supplier<String> message) {
    if (warned.add(topic)) {
      settings.warnings().accept(place.get() + ": " + message.get());
    }
  }

  public InputException refusal(String cause) {
    return new InputException(place.get(), cause);
  }
}
