package io.gramstream.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.schemas.Coverage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/**
 * Writes seeded events to a topic of three partitions, and remembers them. The partitions differ in
 * size and in their means, and new regions keep appearing, so a careless merge shows.
 */
public final class Sales {
  public static final String FORMULA = "units ~ price + log(traffic) + noise + factor(region)";

  private static final int PARTITIONS = 3;
  private static final int MAX_REGIONS = 8;

  private final Kafka kafka;
  private final String topic;
  private final Random random = new Random(1);
  private final StringBuilder csv = new StringBuilder("units,price,traffic,noise,region\n");
  private final List<Future<RecordMetadata>> writes = new ArrayList<>();

  public Sales(Kafka kafka, String topic) {
    this.kafka = kafka;
    this.topic = topic;
    kafka.createTopic(topic, PARTITIONS);
  }

  /** Starts to write so many more events. */
  public synchronized void write(int events) {
    for (int i = 0; i < events; i++) {
      int partition = Math.min(random.nextInt(PARTITIONS + 1), PARTITIONS - 1);
      int region = random.nextInt(Math.min(MAX_REGIONS, 2 + writes.size() / 500));
      double price = 10 + 2 * partition + random.nextGaussian();
      double traffic = Math.exp(3 + random.nextGaussian());
      double noise = random.nextGaussian();
      double units =
          50 - 1.5 * price + 2 * Math.log(traffic) + region * region / 9.0 + random.nextGaussian();
      csv.append("%s,%s,%s,%s,r%s\n".formatted(units, price, traffic, noise, region));
      String json =
          "{\"units\":%s,\"price\":%s,\"traffic\":%s,\"noise\":%s,\"region\":\"r%s\"}"
              .formatted(units, price, traffic, noise, region);
      writes.add(kafka.send(new ProducerRecord<>(topic, partition, null, json.getBytes(UTF_8))));
    }
  }

  public synchronized int count() {
    return writes.size();
  }

  /** The number of events that the broker has acknowledged. */
  public synchronized long acknowledged() {
    return writes.stream().filter(Future::isDone).count();
  }

  /** The same events as a file. */
  public synchronized String csv() {
    return csv.toString();
  }

  /** Where the broker put the events; waits until it has them all. */
  public synchronized List<Coverage> coverage() {
    Map<Integer, Coverage> byPartition = new TreeMap<>();
    for (Future<RecordMetadata> write : writes) {
      try {
        RecordMetadata at = write.get();
        byPartition
            .computeIfAbsent(at.partition(), p -> new Coverage(p, at.offset(), at.offset()))
            .setLast(at.offset());
      } catch (ExecutionException | InterruptedException e) {
        throw new AssertionError("an event was not written", e);
      }
    }
    return List.copyOf(byPartition.values());
  }
}
