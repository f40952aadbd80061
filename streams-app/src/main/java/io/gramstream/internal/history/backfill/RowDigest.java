package io.gramstream.internal.history.backfill;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.schemas.RowsDigest;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * A running SHA-256 of rows. It is stored, so its input bytes must never change. The fold is left
 * out, since without a {@code fold} field it depends on the row's position.
 */
final class RowDigest {
  private final MessageDigest sha256;
  private ByteBuffer numbers = ByteBuffer.allocate(256);
  private long rows;

  RowDigest() {
    try {
      sha256 = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }

  void add(Row row) {
    rows++;
    KeyedValues<FeatureKey> sparse = row.sparse();
    int bytes = Double.BYTES * (4 + row.dense().length + 2 * sparse.size());
    numbers = numbers.capacity() < bytes ? ByteBuffer.allocate(2 * bytes) : numbers.clear();
    numbers
        .putLong(row.time())
        .putDouble(row.weight())
        .putDouble(row.offset())
        .putLong(sparse.size());
    for (double value : row.dense()) {
      numbers.putDouble(value);
    }
    for (int i = 0; i < sparse.size(); i++) {
      numbers.putLong(sparse.key(i).term()).putDouble(sparse.values()[i]);
      sparse.key(i).parts().forEach(this::add);
    }
    row.group().forEach(this::add);
    sha256.update(numbers.flip());
  }

  long rows() {
    return rows;
  }

  RowsDigest value() {
    try {
      return new RowsDigest(
          rows, HexFormat.of().formatHex(((MessageDigest) sha256.clone()).digest()));
    } catch (CloneNotSupportedException e) {
      throw new IllegalStateException("this Java's SHA-256 cannot be copied", e);
    }
  }

  private void add(String text) {
    sha256.update(text.getBytes(UTF_8));
    // A separator: UTF-8 never has this byte.
    sha256.update((byte) 0xff);
  }
}
