package io.gramstream.internal.solver.data;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.loss.Loss;
import java.util.Arrays;
import java.util.List;

/**
 * The data of any model but a gaussian one: retained rows, and what stands for the discarded ones.
 * Either can be absent. Any number of threads may read it at once.
 *
 * @param folds their number; with 1, the folds in the blocks mean nothing
 * @param rows the number of rows of positive weight, the condensed ones included
 * @param featureOfColumn for each column of the blocks its feature, or −1 to leave it out
 * @param blocks each pass may read them from a disk, so none should be held on to
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record GlmData(
    Family family,
    Loss loss,
    int features,
    int folds,
    long rows,
    int[] featureOfColumn,
    ResponseColumns response,
    Iterable<RowBlock> blocks,
    CondensedRows condensed) {
  /** Past this, products of e to the offset are near the end of what a double holds. */
  public static final double MAX_OFFSET = 100;

  /** The work of a multinomial fit grows as the square of its classes. */
  public static final int MAX_CLASSES = 50;

  /** The number of linear predictors of a row. */
  public int classes() {
    return family == Family.MULTINOMIAL ? response.levels() : 1;
  }

  public int foldOf(RowBlock block, int row) {
    return folds == 1 ? 0 : block.folds()[row];
  }

  /** This data with only some features, given in ascending order. */
  public GlmData withFeatures(int[] kept) {
    return new GlmData(
        family,
        loss,
        kept.length,
        folds,
        rows,
        columnPositions(kept),
        response,
        blocks,
        condensed.withFeatures(kept));
  }

  /** This data with one more block, all of whose rows have weight. */
  public GlmData withBlock(RowBlock block) {
    return new GlmData(
        family,
        loss,
        features,
        folds,
        rows + block.size(),
        featureOfColumn,
        response,
        RowBlock.concat(blocks, List.of(block)),
        condensed);
  }

  public GlmData with(CondensedRows other) {
    return new GlmData(
        family, loss, features, folds, rows, featureOfColumn, response, blocks, other);
  }

  /** For each column of the blocks, the index of its feature among these rising ones, or −1. */
  public int[] columnPositions(int[] kept) {
    return Arrays.stream(featureOfColumn)
        .map(j -> Math.max(-1, Arrays.binarySearch(kept, j)))
        .toArray();
  }
}
