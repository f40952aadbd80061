package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.StoredColumn;
import io.gramstream.internal.schemas.StoredRow;
import io.gramstream.internal.schemas.StoredValueCodec;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Serialises one model's rows for the state store. It is on the path of every event, so it reuses
 * its buffers and allocates only the result. Not thread-safe.
 */
public final class RowSerializer {
  private static final ByteBuffer NO_VALUES = ByteBuffer.allocate(0);

  private final Function<StoredRow, byte[]> writer = StoredValueCodec.ROW.bufferedWriter();
  private final StoredRow stored = new StoredRow();
  private final List<StoredColumn> columns = new ArrayList<>();
  private final DoubleBuffer dense;

  public RowSerializer(int denseWidth) {
    stored.setDense(PackedArrays.of(new double[denseWidth]));
    stored.setColumns(columns);
    dense = PackedArrays.doubleView(stored.getDense());
  }

  /** Serialises the row of the event at this offset. */
  public byte[] write(Row row, long offset) {
    stored.setOffset(offset);
    stored.setGroup(row.group());
    stored.setTime(row.time());
    stored.setFold(row.fold());
    stored.setWeight(row.weight());
    stored.setShift(row.offset());
    dense.put(0, row.dense());
    KeyedValues<FeatureKey> sparse = row.sparse();
    columns.clear();
    for (int i = 0; i < sparse.size(); i++) {
      columns.add(AggregateCodec.store(sparse.key(i)));
    }
    stored.setValues(
        columns.isEmpty() ? NO_VALUES : PackedArrays.of(sparse.values(), sparse.size()));
    return writer.apply(stored);
  }
}
