package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.Anchors;
import io.gramstream.internal.aggregate.CondensedCells;
import io.gramstream.internal.aggregate.FittedTarget;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.GlmStatistics;
import io.gramstream.internal.aggregate.QuadraticCells;
import io.gramstream.internal.aggregate.RetainedRows;
import io.gramstream.internal.aggregate.WeightedSample;
import io.gramstream.internal.schemas.SampledTally;
import io.gramstream.internal.schemas.StoredBlock;
import io.gramstream.internal.schemas.StoredCell;
import io.gramstream.internal.schemas.StoredColumn;
import io.gramstream.internal.schemas.StoredEstimate;
import io.gramstream.internal.schemas.StoredQuadratic;
import io.gramstream.internal.schemas.StoredRenewable;
import io.gramstream.internal.schemas.StoredSquares;
import io.gramstream.internal.schemas.StoredTally;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Converts a GLM's statistics to and from the parts of their stored Avro records. */
final class GlmCodec {
  private static final List<String> ONE_LINK = List.of();

  private GlmCodec() {}

  /** Whether a {@link StoredTally} alone can hold them. */
  static boolean fitsTally(GlmStatistics statistics) {
    CondensedCells condensed = statistics.condensed();
    return condensed.sample().isEmpty()
        && Set.of(ONE_LINK).containsAll(condensed.unsampled().working().keySet());
  }

  /** The cells of their tally. */
  static List<StoredCell> cells(GlmStatistics statistics) {
    GaussianStatistics working = statistics.condensed().unsampled().working().get(ONE_LINK);
    return working != null && fitsTally(statistics) ? AggregateCodec.store(working) : List.of();
  }

  static StoredRenewable renewable(GlmStatistics statistics) {
    CondensedCells condensed = statistics.condensed();
    return new StoredRenewable(
        AggregateCodec.store(condensed.plain()),
        fitsTally(statistics) ? AggregateCodec.store(condensed.unsampled().constants()) : List.of(),
        columns(statistics.retained()),
        blocks(statistics.retained()));
  }

  static SampledTally withSample(StoredTally tally, GlmStatistics statistics) {
    CondensedCells condensed = statistics.condensed();
    WeightedSample sample = condensed.sample();
    return new SampledTally(
        tally,
        store(condensed.unsampled()),
        sample.quadratics().stream().map(GlmCodec::store).toList(),
        condensed.anchors().points().stream()
            .map(point -> point.stream().map(GlmCodec::store).toList())
            .toList(),
        columns(sample.rows()),
        blocks(sample.rows()));
  }

  static GlmStatistics restore(
      StoredTally tally,
      StoredRenewable renewable,
      @Nullable SampledTally sampled,
      AggregationSpec spec) {
    long newest = tally.getNewest();
    GaussianStatistics plain =
        AggregateCodec.restore(renewable.getPlain(), spec.ofMoments(), newest);
    CondensedCells condensed;
    if (sampled == null) {
      StoredQuadratic only =
          new StoredQuadratic(
              List.of(new StoredSquares(ONE_LINK, tally.getCells())), renewable.getConstants());
      condensed = new CondensedCells(spec, plain, restore(only, spec, newest), null, Anchors.NONE);
    } else {
      WeightedSample sample =
          new WeightedSample(
              spec,
              rows(sampled.getColumns(), sampled.getBlocks(), spec),
              sampled.getSampled().stream().map(own -> restore(own, spec, newest)).toList());
      Anchors anchors =
          new Anchors(
              sampled.getAnchors().stream()
                  .map(point -> point.stream().map(GlmCodec::restore).toList())
                  .toList());
      condensed =
          new CondensedCells(
              spec, plain, restore(sampled.getUnsampled(), spec, newest), sample, anchors);
    }
    return new GlmStatistics(
        spec, newest, rows(renewable.getColumns(), renewable.getBlocks(), spec), condensed);
  }

  private static StoredEstimate store(FittedTarget link) {
    return new StoredEstimate(link.target(), link.intercept(), link.coefficients());
  }

  private static FittedTarget restore(StoredEstimate link) {
    return new FittedTarget(link.getTarget(), link.getIntercept(), link.getCoefficients());
  }

  private static StoredQuadratic store(QuadraticCells quadratic) {
    List<StoredSquares> squares = new ArrayList<>();
    quadratic
        .working()
        .forEach(
            (classes, cells) ->
                squares.add(new StoredSquares(classes, AggregateCodec.store(cells))));
    return new StoredQuadratic(squares, AggregateCodec.store(quadratic.constants()));
  }

  private static QuadraticCells restore(StoredQuadratic stored, AggregationSpec spec, long newest) {
    Map<List<String>, GaussianStatistics> working = new LinkedHashMap<>();
    for (StoredSquares squares : stored.getSquares()) {
      working.put(
          List.copyOf(squares.getClasses()),
          AggregateCodec.restore(squares.getCells(), spec.ofMoments(), newest));
    }
    return new QuadraticCells(
        spec,
        working,
        AggregateCodec.restore(stored.getConstants(), QuadraticCells.ofConstants(spec), newest));
  }

  private static List<StoredColumn> columns(RetainedRows rows) {
    return rows.columns().stream().map(AggregateCodec::store).toList();
  }

  private static List<StoredBlock> blocks(RetainedRows rows) {
    List<StoredBlock> blocks = new ArrayList<>();
    rows.blocks().forEach(block -> blocks.add(RowBlockCodec.store(block)));
    return blocks;
  }

  private static RetainedRows rows(
      List<StoredColumn> columns, List<StoredBlock> blocks, AggregationSpec spec) {
    return new RetainedRows(
        spec,
        columns.stream().map(AggregateCodec::restore).toList(),
        blocks.stream().map(RowBlockCodec::restore).toList());
  }
}
