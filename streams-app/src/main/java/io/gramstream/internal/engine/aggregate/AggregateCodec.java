package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.GlmStatistics;
import io.gramstream.internal.aggregate.MomentsCell;
import io.gramstream.internal.aggregate.QuadraticCells;
import io.gramstream.internal.aggregate.RetainedRows;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.StoredBlock;
import io.gramstream.internal.schemas.StoredCell;
import io.gramstream.internal.schemas.StoredColumn;
import io.gramstream.internal.schemas.StoredRenewable;
import io.gramstream.internal.schemas.StoredRow;
import io.gramstream.internal.schemas.StoredTally;
import io.gramstream.moments.MomentsState;
import io.gramstream.schemas.RecordFormatException;
import java.util.ArrayList;
import java.util.List;

/** Converts rows and aggregates to and from their stored Avro records. */
public final class AggregateCodec {
  private AggregateCodec() {}

  public static StoredTally store(GroupAggregate aggregate) {
    SufficientStatistics statistics = aggregate.statistics();
    GlmStatistics glm = statistics instanceof GlmStatistics own ? own : null;
    List<StoredCell> cells =
        store(glm == null ? (GaussianStatistics) statistics : glm.quadratics().working());
    return new StoredTally(
        aggregate.group(),
        aggregate.coverage(),
        aggregate.rowsCounted(),
        aggregate.fileRows(),
        aggregate.oldest(),
        statistics.newest(),
        cells,
        glm == null ? null : store(glm));
  }

  private static StoredRenewable store(GlmStatistics statistics) {
    List<StoredBlock> blocks = new ArrayList<>();
    statistics.retained().blocks().forEach(block -> blocks.add(RowBlockCodec.store(block)));
    List<StoredColumn> columns =
        statistics.retained().columns().stream().map(AggregateCodec::store).toList();
    return new StoredRenewable(
        store(statistics.quadratics().plain()),
        store(statistics.quadratics().constants()),
        columns,
        blocks);
  }

  private static List<StoredCell> store(GaussianStatistics cells) {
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
    SufficientStatistics statistics;
    try {
      statistics = statistics(stored, spec);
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

  private static SufficientStatistics statistics(StoredTally stored, AggregationSpec spec) {
    StoredRenewable rest = stored.getRenewable();
    if (rest == null) {
      return restore(stored.getCells(), spec, stored.getNewest());
    }
    RetainedRows log =
        new RetainedRows(
            spec,
            rest.getColumns().stream().map(AggregateCodec::restore).toList(),
            rest.getBlocks().stream().map(RowBlockCodec::restore).toList());
    long newest = stored.getNewest();
    QuadraticCells past =
        new QuadraticCells(
            restore(stored.getCells(), spec.ofMoments(), newest),
            restore(rest.getPlain(), spec.ofMoments(), newest),
            restore(rest.getConstants(), QuadraticCells.ofConstants(spec), newest));
    return new GlmStatistics(spec, newest, log, past);
  }

  private static GaussianStatistics restore(
      List<StoredCell> stored, AggregationSpec spec, long newest) {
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

  private static FeatureKey restore(StoredColumn stored) {
    return new FeatureKey(stored.getTerm(), List.copyOf(stored.getParts()));
  }
}
