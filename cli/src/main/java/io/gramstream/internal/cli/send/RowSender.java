package io.gramstream.internal.cli.send;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Produces rows to a topic as events, round-robin over its partitions. */
public final class RowSender implements AutoCloseable {
  private static final double MAX_SLEEP_NANOS = 50e6;

  private final Producer<byte[], byte[]> producer;
  private final String topic;
  private final Consumer<RecordMetadata> onWritten;
  private final AtomicLong written = new AtomicLong();
  private final AtomicReference<CommandException> failure = new AtomicReference<>();

  /** Counts over all sources, so that the rate and the round-robin carry on between them. */
  private long row;

  private long start;

  /** For a command class, where a callback would load Kafka's classes at every start. */
  public RowSender(Map<String, String> kafka, String topic) {
    this(kafka, topic, written -> {});
  }

  /** {@code onWritten} is called for each acknowledged row, on the producer's thread. */
  public RowSender(Map<String, String> kafka, String topic, Consumer<RecordMetadata> onWritten) {
    Map<String, Object> settings = new HashMap<>();
    settings.put(ProducerConfig.BATCH_SIZE_CONFIG, 256 << 10);
    settings.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, 15_000);
    settings.put(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, 15_000);
    // A topic that was just created refuses its first batch. A second batch in flight could
    // overtake it, and its retries would then be out of sequence for good.
    settings.put(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
    settings.putAll(kafka);
    this.producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    this.topic = topic;
    this.onWritten = onWritten;
  }

  /**
   * Sends the remaining rows, or stops early when {@code stopped} turns true, and waits for the
   * acknowledgements.
   *
   * @throws CommandException if any write fails
   */
  public void send(RowSource rows, EventWriter writer, SendRate rate, BooleanSupplier stopped) {
    int partitions = partitions();
    start = row == 0 ? System.nanoTime() : start;
    try {
      for (; failure.get() == null && rows.next(); row++) {
        if (!sleepUntilDue(start, rate.secondsTo(row), stopped)) {
          break;
        }
        write(writer.write(rows), rows.location(), (int) (row % partitions));
      }
    } finally {
      producer.flush();
    }
    CommandException failed = failure.get();
    if (failed != null) {
      throw failed;
    }
  }

  /** The number of acknowledged rows. */
  public long written() {
    return written.get();
  }

  private int partitions() {
    try {
      return producer.partitionsFor(topic).size();
    } catch (TimeoutException e) {
      throw CommandException.failed(
          "the topic " + quote(topic) + " does not exist, and the broker did not create it");
    } catch (KafkaException e) {
      throw CommandException.failed(
          "cannot write to the topic " + quote(topic) + ": " + ClusterAdmin.rootMessage(e));
    }
  }

  private static boolean sleepUntilDue(long start, double dueSeconds, BooleanSupplier stopped) {
    while (!stopped.getAsBoolean()) {
      double nanosLeft = dueSeconds * 1e9 - (double) (System.nanoTime() - start);
      if (nanosLeft <= 0) {
        return true;
      }
      LockSupport.parkNanos((long) Math.min(nanosLeft, MAX_SLEEP_NANOS));
    }
    return false;
  }

  private void write(EncodedRecord event, String place, int partition) {
    var unused =
        producer.send(
            new ProducerRecord<>(topic, partition, null, null, event.value(), event.headers()),
            (metadata, error) -> {
              if (error == null) {
                written.incrementAndGet();
                onWritten.accept(metadata);
              } else {
                failure.compareAndSet(
                    null,
                    CommandException.failed(
                        "%s: cannot write the row to %s: %s"
                            .formatted(place, quote(topic), ClusterAdmin.rootMessage(error))));
              }
            });
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO); // send() has already waited for every row.
  }
}
