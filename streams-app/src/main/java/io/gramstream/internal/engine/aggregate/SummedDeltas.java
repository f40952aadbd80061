package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.SufficientStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The deltas of a model whose rows are only ever added: one aggregate. */
final class SummedDeltas implements MergedDeltas {
  private final AggregationSpec spec;
  private @Nullable GroupAggregate total;

  SummedDeltas(AggregationSpec spec) {
    this.spec = spec;
  }

  @Override
  public void add(List<byte[]> chunks, Consumer<SufficientStatistics> newRows) {
    GroupAggregate next = AggregateCodec.read(chunks, spec);
    newRows.accept(next.statistics());
    if (total == null) {
      total = next;
    } else {
      total.combine(next);
    }
  }

  @Override
  public GroupAggregate total() {
    return Objects.requireNonNull(total);
  }

  @Override
  public List<byte[]> snapshot() {
    return DeltaCodec.Delta.of(total()).chunks();
  }

  @Override
  public long heapBytes() {
    return total().heapBytes();
  }
}
