package io.gramstream.internal.solver.data;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.loss.Loss;
import java.util.Arrays;
import java.util.List;

/**
 * The data of a GLM: retained rows, and quadratic approximations of any discarded ones. Either can
 * be absent. Any number of threads may read it at once.
 *
 * @param folds their number; with 1, the folds in the blocks mean nothing
 * @param rows the number of rows of positive weight, those in the quadratics included
 * @param featureOfColumn for each column of the blocks its feature, or −1 to leave it out
 * @param blocks each pass may read them from a disk, so none should be held on to
 * @param quadratics one for each fold, settled and in the order of the features; or none
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record GlmData(
    Family family,
    int features,
    int folds,
    long rows,
    int[] featureOfColumn,
    Iterable<RowBlock> blocks,
    List<QuadraticApproximation> quadratics) {
  /** Past this, products of e to the offset are near the end of what a double holds. */
  public static final double MAX_OFFSET = 100;

  public Loss loss() {
    return FamilyLosses.of(family);
  }

  public int foldOf(RowBlock block, int row) {
    return folds == 1 ? 0 : block.folds()[row];
  }

  /** This data with only some features, given in ascending order. */
  public GlmData withFeatures(int[] kept) {
    List<QuadraticApproximation> narrow =
        quadratics.stream().map(quadratic -> quadratic.withFeatures(kept)).toList();
    return new GlmData(family, kept.length, folds, rows, columnPositions(kept), blocks, narrow);
  }

  /** For each column of the blocks, the index of its feature among these rising ones, or −1. */
  public int[] columnPositions(int[] kept) {
    return Arrays.stream(featureOfColumn)
        .map(j -> Math.max(-1, Arrays.binarySearch(kept, j)))
        .toArray();
  }
}
