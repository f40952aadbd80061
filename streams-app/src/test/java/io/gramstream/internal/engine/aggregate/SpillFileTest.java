package io.gramstream.internal.engine.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.data.RowBlockBuilder;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpillFileTest {
  @Test
  void blocksPastTheBudgetComeBackFromDiskAsTheyWere() {
    List<RowBlock> blocks = IntStream.range(0, 4).mapToObj(SpillFileTest::block).toList();
    SpillFile spill = new SpillFile(blocks.get(0).bytes());
    List<Supplier<RowBlock>> kept = blocks.stream().map(spill::store).toList();
    assertThat(kept.get(0).get()).isSameAs(blocks.get(0));
    for (int k : new int[] {3, 1, 2, 1}) {
      assertThat(kept.get(k).get())
          .isNotSameAs(blocks.get(k))
          .usingRecursiveComparison()
          .isEqualTo(blocks.get(k));
    }
  }

  private static RowBlock block(int seed) {
    Random random = new Random(seed);
    RowBlockBuilder builder = new RowBlockBuilder(2);
    for (int i = 0; i < 50; i++) {
      builder.add(
          i, random.nextDouble(), 1 + i, random.nextLong(), i % 3, random.doubles(2).toArray());
      builder.addEntry(2 + random.nextInt(9), random.nextDouble());
    }
    return builder.build();
  }
}
