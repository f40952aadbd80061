package io.gramstream.internal.cli.input.locale;

import io.gramstream.internal.cli.input.locale.ColumnNormalizer.ColumnType;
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
 * Normalises the locale-specific numbers and dates of one file. Make a {@link ColumnNormalizer} for
 * each column, let them all observe the first rows, then have them normalise each value that is
 * used.
 */
public final class ValueNormalizer {
  /** How surely the file's format implies that {@code 1.234} has a decimal point. */
  public enum PointConfidence {
    STANDARD,
    LIKELY,
    DOUBTFUL
  }

  private final FileSettings settings;
  private final PointConfidence pointConfidence;
  private final Supplier<String> location;
  private final List<ColumnNormalizer> columns = new ArrayList<>();
  private final Set<String> warned = new HashSet<>();
  private @Nullable Set<DecimalMark> marks;
  private @Nullable Set<DateOrder> orders;

  /** {@code location} supplies the prefix of each message. */
  public ValueNormalizer(
      FileSettings settings, PointConfidence pointConfidence, Supplier<String> location) {
    this.settings = settings;
    this.pointConfidence = pointConfidence;
    this.location = location;
  }

  public ColumnNormalizer column(String name) {
    ColumnNormalizer column = new ColumnNormalizer(name, this);
    columns.add(column);
    return column;
  }

  public FileSettings settings() {
    return settings;
  }

  PointConfidence pointConfidence() {
    return pointConfidence;
  }

  /** The decimal marks that the columns of numbers had shown when this was first asked. */
  Set<DecimalMark> marks() {
    if (marks == null) {
      marks = conventions(ColumnType.NUMBER, ColumnNormalizer::mark);
    }
    return marks;
  }

  /** The same for the orders of the columns of dates. */
  Set<DateOrder> orders() {
    if (orders == null) {
      orders = conventions(ColumnType.DATE, ColumnNormalizer::order);
    }
    return orders;
  }

  private <E> Set<E> conventions(
      ColumnType type, Function<ColumnNormalizer, @Nullable E> convention) {
    Set<E> found = new HashSet<>();
    for (ColumnNormalizer column : columns) {
      E value = convention.apply(column);
      if (value != null && column.type() == type) {
        found.add(value);
      }
    }
    return found;
  }

  /** Warns once for each key. */
  public void warn(String key, Supplier<String> message) {
    if (warned.add(key)) {
      settings.warnings().accept(location.get() + ": " + message.get());
    }
  }

  public InputException error(String cause) {
    return new InputException(location.get(), cause);
  }
}
