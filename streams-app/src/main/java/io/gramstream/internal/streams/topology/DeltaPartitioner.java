package io.gramstream.internal.streams.topology;

import io.gramstream.internal.streams.stage.RoutedValue;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.StreamPartitioner;

/** A barrier goes to every partition. A delta goes where the producer's hash of its key says. */
final class DeltaPartitioner implements StreamPartitioner<String, byte[]> {
  @Override
  @SuppressWarnings("removal") // Still the interface's one abstract method.
  public Optional<Set<Integer>> partitions(String topic, String key, byte[] value, int count) {
    return key.equals(RoutedValue.BARRIER_KEY)
        ? Optional.of(IntStream.range(0, count).boxed().collect(Collectors.toSet()))
        : Optional.empty();
  }
}
