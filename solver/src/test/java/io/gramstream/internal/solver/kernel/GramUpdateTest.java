package io.gramstream.internal.solver.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Needs the Vector API's module, and fails without it. Every tile runs on every processor. */
class GramUpdateTest {
  private static final int[] WIDTHS = {1, 3, 7, 8, 9, 15, 16, 17, 31, 33, 50};

  private final Random random = new Random(3);

  @ParameterizedTest
  @CsvSource({"128, 1", "128, 3", "256, 1", "256, 3", "512, 1", "512, 3"})
  void everyTileGivesTheBitsOfThePlainLoops(int bits, int spacing) {
    TiledGram tiled = TiledGram.load(bits);
    for (int width : WIDTHS) {
      for (int depth : new int[] {1, 2, 5, 19}) {
        compare(tiled, width, depth, spacing);
      }
    }
    // Large enough to take several sweeps.
    compare(tiled, 141, 256, spacing);
  }

  private void compare(TiledGram tiled, int width, int depth, int spacing) {
    double[][] rows = new double[depth][];
    Arrays.setAll(rows, k -> doubles(width + 2));
    GramInput block = new GramInput(rows, doubles(depth), doubles(width), doubles(width));
    // Runs of neighbouring columns with gaps between them, unless the spacing is 1.
    int[] columns = IntStream.range(0, width).map(j -> j + (spacing - 1) * (j / 20)).toArray();
    int size = columns[width - 1] + 2;

    double[][] fused = triangle(size, lower -> definition(block, columns, lower, true));
    double[][] unfused = triangle(size, lower -> definition(block, columns, lower, false));
    assertThat(triangle(size, lower -> tiled.add(block, columns, lower))).isDeepEqualTo(fused);
    assertThat(triangle(size, lower -> PlainGram.add(block, columns, lower, true)))
        .isDeepEqualTo(fused);
    assertThat(triangle(size, lower -> PlainGram.add(block, columns, lower, false)))
        .isDeepEqualTo(unfused);
  }

  private static void definition(GramInput block, int[] columns, double[][] lower, boolean fused) {
    for (int i = 0; i < columns.length; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = 0;
        for (int k = 0; k < block.depth(); k++) {
          double a = block.get(k, i);
          double b = block.get(k, j);
          sum = fused ? Math.fma(a, b, sum) : sum + a * b;
        }
        lower[columns[i]][columns[j]] += sum;
      }
    }
  }

  private static double[][] triangle(int size, Consumer<double[][]> update) {
    double[][] lower = new double[size][];
    Arrays.setAll(lower, i -> new Random(i).doubles(i + 1).toArray());
    update.accept(lower);
    return lower;
  }

  private double[] doubles(int size) {
    return random.doubles(size, -1, 1).toArray();
  }
}
