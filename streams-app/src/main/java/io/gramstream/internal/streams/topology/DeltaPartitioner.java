package io.gramstream.internal.streams.topology;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.CountsRecords;
import io.gramstream.internal.streams.stage.RoutedValue;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.StreamPartitioner;

/**
 * A request's barrier goes to every partition, and a carrier of counts to the one that it names. A
 * delta goes where the hash of its model's name and its group says.
 */
final class DeltaPartitioner implements StreamPartitioner<String, byte[]> {
  @Override
  @SuppressWarnings("removal") // Still the interface's one abstract method.
  public Optional<Set<Integer>> partitions(String topic, String key, byte[] value, int count) {
    if (!key.equals(RoutedValue.BARRIER_KEY)) {
      return Optional.of(Set.of(DeltaCodec.hash(key) % count));
    }
    Barrier barrier = StoredValueCodec.BARRIER.read(value);
    return Optional.of(
        CountsRecords.isCarrier(barrier)
            ? Set.of(barrier.getPartition())
            : IntStream.range(0, count).boxed().collect(Collectors.toSet()));
  }
}
