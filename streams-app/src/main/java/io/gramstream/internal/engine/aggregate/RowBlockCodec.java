package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.StoredBlock;
import io.gramstream.internal.solver.data.RowBlock;

/** Converts blocks of rows to and from their stored Avro record. */
final class RowBlockCodec {
  private RowBlockCodec() {}

  static StoredBlock store(RowBlock block) {
    return new StoredBlock(
        PackedArrays.of(block.targets()),
        PackedArrays.of(block.offsets()),
        PackedArrays.of(block.weights()),
        PackedArrays.of(block.times()),
        PackedArrays.of(block.folds()),
        block.denseWidth(),
        PackedArrays.of(block.dense()),
        PackedArrays.of(block.starts()),
        PackedArrays.of(block.columns()),
        PackedArrays.of(block.values()));
  }

  static RowBlock restore(StoredBlock stored) {
    return new RowBlock(
        PackedArrays.doubles(stored.getTargets()),
        PackedArrays.doubles(stored.getShifts()),
        PackedArrays.doubles(stored.getWeights()),
        PackedArrays.longs(stored.getTimes()),
        PackedArrays.ints(stored.getFolds()),
        stored.getDenseWidth(),
        PackedArrays.doubles(stored.getDense()),
        PackedArrays.ints(stored.getStarts()),
        PackedArrays.ints(stored.getColumns()),
        PackedArrays.doubles(stored.getValues()));
  }
}
