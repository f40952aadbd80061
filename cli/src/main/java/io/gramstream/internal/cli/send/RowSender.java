package io.gramstream.internal.cli.send;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.engine.fit.EncodedRecord;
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

/** Writes rows to a topic as events, dealt to its partitions in turn. */
public final class RowSender implements AutoCloseable {
  private static final double MAX_SLEEP_NANOS = 50e6;

  private final Producer<byte[], byte[]> producer;
  private final String topic;
  private final Consumer<RecordMetadata> onWritten;
  private final AtomicLong written = new AtomicLong();
  private final AtomicReference<TopicIoException> failure = new AtomicReference<>();

  /** The pace and the turn of partitions carry on from one source to the next. */
  private long row;

  private long start;

  public RowSender(Map<String, String> kafka, String topic) {
    this(kafka, topic, written -> {});
  }

  /** {@code onWritten} hears of each row that the broker has taken, on the producer's thread. */
  public RowSender(Map<String, String> kafka, String topic, Consumer<RecordMetadata> onWritten) {
    Map<String, Object> settings = new HashMap<>();
    settings.put(ProducerConfig.BATCH_SIZE_CONFIG, 256 << 10);
    settings.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, 15_000);
    settings.put(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, 15_000);
    // A topic made a moment ago refuses its first batch. Were a second one in flight, it could
    // overtake the first, whose retries would then be out of sequence for good.
    settings.put(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
    settings.putAll(kafka);
    this.producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    this.topic = topic;
    this.onWritten = onWritten;
  }

  /** Sends rows as JSON. */
  public void send(RowSource rows, SendRate pace, BooleanSupplier stopped) {
    send(rows, EventWriter.JSON, pace, stopped);
  }

  /**
   * Sends the remaining rows, or those before {@code stopped} turns true, and waits until the
   * broker has them.
   *
   * @throws TopicIoException if any write fails
   */
  public void send(RowSource rows, EventWriter writer, SendRate pace, BooleanSupplier stopped) {
    int partitions = partitions();
    start = row == 0 ? System.nanoTime() : start;
    try {
      for (; failure.get() == null && rows.next(); row++) {
        if (!awaitTurn(start, pace.secondsTo(row), stopped)) {
          break;
        }
        write(writer.write(rows), rows.place(), (int) (row % partitions));
      }
    } finally {
      producer.flush();
    }
    TopicIoException failed = failure.get();
    if (failed != null) {
      throw failed;
    }
  }

  /** The number of rows that the broker has taken. */
  public long written() {
    return written.get();
  }

  private int partitions() {
    try {
      return producer.partitionsFor(topic).size();
    } catch (TimeoutException e) {
      throw new TopicIoException(
          "the topic " + quote(topic) + " does not exist, and the broker did not create it");
    } catch (KafkaException e) {
      throw new TopicIoException("cannot write to the topic " + quote(topic), e);
    }
  }

  private static boolean awaitTurn(long start, double dueSeconds, BooleanSupplier stopped) {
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
                    new TopicIoException(
                        place + ": cannot write the row to " + quote(topic), error));
              }
            });
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO); // send() has already waited for every row.
  }
}
