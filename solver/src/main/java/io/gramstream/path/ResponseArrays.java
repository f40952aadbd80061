package io.gramstream.path;

import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.ResponseColumns;
import io.gramstream.internal.solver.data.RowBlockBuilder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The arrays that give a multinomial row's class, or a Cox row's stratum and times. */
final class ResponseArrays {
  private final List<String> levels;
  private final int[] levelOfRow;
  private final double @Nullable [] start;
  private final double @Nullable [] stop;

  private ResponseArrays(
      List<String> levels, int[] levelOfRow, double @Nullable [] start, double @Nullable [] stop) {
    this.levels = levels;
    this.levelOfRow = levelOfRow;
    this.start = start;
    this.stop = stop;
  }

  /** The classes of the rows that have weight, in the given order. */
  static ResponseArrays ofClasses(
      String[] labels, Comparator<String> order, double @Nullable [] weights) {
    List<String> classes =
        IntStream.range(0, labels.length)
            .filter(i -> weights == null || weights[i] > 0)
            .mapToObj(i -> labels[i])
            .distinct()
            .sorted(order)
            .toList();
    if (classes.isEmpty() || classes.size() > GlmData.MAX_CLASSES) {
      throw new IllegalArgumentException(
          "the target has %d classes, but must have from 1 to %d"
              .formatted(classes.size(), GlmData.MAX_CLASSES));
    }
    return new ResponseArrays(
        classes,
        Stream.of(labels).mapToInt(label -> Math.max(0, classes.indexOf(label))).toArray(),
        null,
        null);
  }

  static ResponseArrays ofTimes(double @Nullable [] start, double[] stop, int @Nullable [] strata) {
    for (int i = 0; start != null && i < stop.length; i++) {
      if (start[i] >= stop[i]) {
        throw new IllegalArgumentException(
            "stop[%s] is %s, which is not after its start, %s".formatted(i, stop[i], start[i]));
      }
    }
    int[] given = strata == null ? new int[stop.length] : strata;
    int[] rising = IntStream.of(given).distinct().sorted().toArray();
    return new ResponseArrays(
        IntStream.of(rising).mapToObj(Integer::toString).toList(),
        IntStream.of(given).map(stratum -> Arrays.binarySearch(rising, stratum)).toArray(),
        start,
        stop);
  }

  List<String> levels() {
    return levels;
  }

  /**
   * The sparse columns after so many dense ones: the start, the stop, and then one for each level.
   */
  ResponseColumns columns(int dense) {
    int[] levelOfColumn =
        IntStream.range(-dense - 2, levels.size()).map(level -> Math.max(-1, level)).toArray();
    return new ResponseColumns(
        levelOfColumn, levels.size(), start == null ? -1 : dense, stop == null ? -1 : dense + 1);
  }

  /** Gives the block's last row its entries in those columns. */
  void addEntries(int row, RowBlockBuilder block, int dense) {
    if (start != null) {
      block.addEntry(dense, start[row]);
    }
    if (stop != null) {
      block.addEntry(dense + 1, stop[row]);
    }
    block.addEntry(dense + 2 + levelOfRow[row], 1);
  }
}
