package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.GlmStatistics;
import io.gramstream.internal.aggregate.MomentsCell;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.SampledTally;
import io.gramstream.internal.schemas.StoredCell;
import io.gramstream.internal.schemas.StoredColumn;
import io.gramstream.internal.schemas.StoredRenewable;
import io.gramstream.internal.schemas.StoredRow;
import io.gramstream.internal.schemas.StoredTally;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.moments.MomentsState;
import io.gramstream.schemas.RecordFormatException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Converts rows and aggregates to and from their stored Avro records. */
public final class AggregateCodec {
  private AggregateCodec() {}

  /** The chunks of a delta or snapshot, in the oldest format version that can hold it. */
  public static List<byte[]> write(GroupAggregate aggregate) {
    return aggregate.statistics() instanceof GlmStatistics glm && !GlmCodec.fitsTally(glm)
        ? StoredValueCodec.SAMPLED_AGGREGATE.writeChunks(GlmCodec.withSample(store(aggregate), glm))
        : StoredValueCodec.GROUP_AGGREGATE.writeChunks(store(aggregate));
  }

  /** Throws {@link RecordFormatException} if the chunks are damaged, or of a later release. */
  public static GroupAggregate read(List<byte[]> chunks, AggregationSpec spec) {
    if (!StoredValueCodec.SAMPLED_AGGREGATE.claims(chunks)) {
      return restore(StoredValueCodec.GROUP_AGGREGATE.readChunks(chunks), spec);
    }
    SampledTally stored = StoredValueCodec.SAMPLED_AGGREGATE.readChunks(chunks);
    return restore(stored.getTally(), stored, spec);
  }

  /** The record of an aggregate. It lacks what {@link #write} adds for rows that were condensed. */
  public static StoredTally store(GroupAggregate aggregate) {
    SufficientStatistics statistics = aggregate.statistics();
    GlmStatistics glm = statistics instanceof GlmStatistics own ? own : null;
    List<StoredCell> cells =
        glm == null ? store((GaussianStatistics) statistics) : GlmCodec.cells(glm);
    return new StoredTally(
        aggregate.group(),
        aggregate.coverage(),
        aggregate.rowsCounted(),
        aggregate.fileRows(),
        aggregate.oldest(),
        statistics.newest(),
        cells,
        glm == null ? null : GlmCodec.renewable(glm));
  }

  static List<StoredCell> store(GaussianStatistics cells) {
    return cells.cells().stream().map(AggregateCodec::store).toList();
  }

  public static StoredCell store(MomentsCell cell) {
    MomentsState state = StoredMoments.store(cell.moments());
    return new StoredCell(
        cell.bucket(),
        cell.fold(),
        cell.epoch(),
        cell.columns().stream().map(AggregateCodec::store).toList(),
        state.width(),
        state.count(),
        state.foldedWeight(),
        PackedArrays.of(state.means()),
        PackedArrays.of(state.meanRemainders()),
        PackedArrays.of(state.comoments()),
        PackedArrays.of(state.rowWeights()),
        PackedArrays.of(state.denseLengths()),
        PackedArrays.of(state.denseValues()),
        PackedArrays.of(state.sparseLengths()),
        PackedArrays.of(state.sparseColumns()),
        PackedArrays.of(state.sparseValues()));
  }

  static StoredColumn store(FeatureKey column) {
    return new StoredColumn(column.term(), column.parts());
  }

  /** Throws {@link RecordFormatException} if the stored record is inconsistent. */
  public static Row restore(StoredRow stored) {
    Row row = new Row(PackedArrays.doubles(stored.getDense()));
    row.setWeight(stored.getWeight());
    row.setOffset(stored.getShift());
    row.setGroupTimeFold(List.copyOf(stored.getGroup()), stored.getTime(), stored.getFold());
    double[] values = PackedArrays.doubles(stored.getValues());
    if (values.length != stored.getColumns().size()) {
      throw new RecordFormatException(
          "a stored StoredRow is damaged: its columns and values differ in number");
    }
    for (int i = 0; i < values.length; i++) {
      row.sparse().add(restore(stored.getColumns().get(i)), values[i]);
    }
    return row;
  }

  /** Throws {@link RecordFormatException} if the stored record is inconsistent. */
  public static GroupAggregate restore(StoredTally stored, AggregationSpec spec) {
    return restore(stored, null, spec);
  }

  private static GroupAggregate restore(
      StoredTally stored, @Nullable SampledTally sampled, AggregationSpec spec) {
    StoredRenewable renewable = stored.getRenewable();
    SufficientStatistics statistics;
    try {
      statistics =
          renewable == null
              ? restore(stored.getCells(), spec, stored.getNewest())
              : GlmCodec.restore(stored, renewable, sampled, spec);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new RecordFormatException("a stored StoredTally is damaged: " + e.getMessage(), e);
    }
    GroupAggregate aggregate =
        new GroupAggregate(
            List.copyOf(stored.getGroup()),
            statistics,
            stored.getCounted(),
            stored.getArchived(),
            stored.getOldest());
    stored
        .getCoverage()
        .forEach(c -> aggregate.extendCoverage(c.getPartition(), c.getFirst(), c.getLast()));
    return aggregate;
  }

  static GaussianStatistics restore(List<StoredCell> stored, AggregationSpec spec, long newest) {
    return new GaussianStatistics(
        spec, newest, stored.stream().map(cell -> restore(cell, spec)).toList());
  }

  public static MomentsCell restore(StoredCell stored, AggregationSpec spec) {
    MomentsState state =
        new MomentsState(
            stored.getWidth(),
            stored.getCount(),
            stored.getFoldedWeight(),
            PackedArrays.doubles(stored.getMeans()),
            PackedArrays.doubles(stored.getMeanRemainders()),
            PackedArrays.doubles(stored.getComoments()),
            PackedArrays.doubles(stored.getRowWeights()),
            PackedArrays.ints(stored.getDenseLengths()),
            PackedArrays.doubles(stored.getDenseValues()),
            PackedArrays.ints(stored.getSparseLengths()),
            PackedArrays.ints(stored.getSparseColumns()),
            PackedArrays.doubles(stored.getSparseValues()));
    return new MomentsCell(
        spec,
        stored.getBucket(),
        stored.getFold(),
        stored.getEpoch(),
        stored.getColumns().stream().map(AggregateCodec::restore).toList(),
        StoredMoments.restore(state));
  }

  static FeatureKey restore(StoredColumn stored) {
    return new FeatureKey(stored.getTerm(), List.copyOf(stored.getParts()));
  }
}
