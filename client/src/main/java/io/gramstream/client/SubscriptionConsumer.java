package io.gramstream.client;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.records.Records;
import io.gramstream.schemas.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A subscription's consumer loop: it reads a model's coefficients into a {@link FitTable}. */
final class SubscriptionConsumer implements Runnable {

  private static final Logger log = LoggerFactory.getLogger(Subscription.class);
  private static final Duration POLL_TIMEOUT = Duration.ofMillis(500);
  private static final Duration CATCH_UP_POLL_TIMEOUT = Duration.ofMillis(20);
  private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(5);
  private static final long RETRY_BACKOFF_MILLIS = 500;
  private static final long METADATA_REFRESH_NANOS = Duration.ofSeconds(5).toNanos();

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final String topic;
  private final String keyPrefix;
  private final FitTable table;
  private final List<Consumer<FittedModel>> onUpdate;
  private final FitUpdater updater;
  private final CountDownLatch caughtUpOrEnded = new CountDownLatch(1);
  private final CountDownLatch stopped = new CountDownLatch(1);
  private @Nullable Map<TopicPartition, Long> endOffsets;
  private long nextRefresh = System.nanoTime();
  private String lastWarning = "";
  private volatile boolean caughtUp;
  private volatile String state = "Kafka has not answered";

  SubscriptionConsumer(
      Map<String, Object> properties,
      String topic,
      String model,
      FitTable table,
      List<Consumer<FittedModel>> onUpdate,
      List<Consumer<FittedModel>> onRemoval) {
    this.topic = topic;
    this.table = table;
    this.onUpdate = onUpdate;
    updater =
        new FitUpdater(
            table, fit -> notifyListeners(onUpdate, fit), fit -> notifyListeners(onRemoval, fit));
    keyPrefix = Topics.key(model, List.of(), "");
    Map<String, Object> settings = new HashMap<>();
    // A commit does not always wake a waiting fetch, so this bounds how late a fit is seen.
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
    settings.put(ConsumerConfig.METADATA_MAX_AGE_CONFIG, 30_000);
    settings.putAll(properties);
    // A consumer group would divide the partitions among subscribers, and each needs them all.
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    settings.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public void run() {
    try {
      while (stopped.getCount() > 0) {
        try {
          pollOnce();
        } catch (WakeupException closing) {
          return;
        } catch (RuntimeException e) {
          backOff(
              e instanceof TimeoutException
                  ? "Kafka has not answered"
                  : String.valueOf(e.getMessage()));
        }
      }
    } catch (InterruptedException e) {
      log.warn("{}: the subscription was interrupted, and gets no more fits", topic);
      Thread.currentThread().interrupt();
    } finally {
      caughtUpOrEnded.countDown();
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  void stop() {
    stopped.countDown();
    consumer.wakeup();
  }

  boolean isCaughtUp() {
    return caughtUp;
  }

  /** Waits up to {@code limit}, and returns whether the loop has caught up or ended. */
  boolean await(Duration limit) throws InterruptedException {
    return caughtUpOrEnded.await(TimeUnit.NANOSECONDS.convert(limit), TimeUnit.NANOSECONDS);
  }

  /** Why it has not caught up. */
  String state() {
    return state;
  }

  private void pollOnce() throws InterruptedException {
    if (System.nanoTime() - nextRefresh >= 0 && !assign()) {
      backOff(
          "there is no topic "
              + quote(topic)
              + "; start the service, or check the application's name");
      return;
    }
    if (endOffsets == null) {
      endOffsets = new HashMap<>(consumer.endOffsets(consumer.assignment(), REQUEST_TIMEOUT));
      state = "it is still reading " + quote(topic);
    }
    ConsumerRecords<byte[], byte[]> records =
        consumer.poll(caughtUp ? POLL_TIMEOUT : CATCH_UP_POLL_TIMEOUT);
    records.forEach(this::process);
    table.refreshNewest();
    if (!records.isEmpty()) {
      lastWarning = "";
    }
    if (!caughtUp) {
      endOffsets
          .entrySet()
          .removeIf(end -> consumer.position(end.getKey(), REQUEST_TIMEOUT) >= end.getValue());
      if (endOffsets.isEmpty() && updater.hasSettled()) {
        caughtUp = true;
        caughtUpOrEnded.countDown();
        table.all().forEach(fit -> notifyListeners(onUpdate, fit));
      }
    }
  }

  /** Assigns all of the topic's current partitions, and returns whether it has any. */
  private boolean assign() {
    Set<TopicPartition> partitions =
        consumer.partitionsFor(topic, REQUEST_TIMEOUT).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .collect(Collectors.toSet());
    if (!partitions.equals(consumer.assignment())) {
      // If the topic is gone, this drops the positions, which would be wrong for a recreated one.
      consumer.assign(partitions);
      endOffsets = null;
    }
    nextRefresh = System.nanoTime() + (partitions.isEmpty() ? 0 : METADATA_REFRESH_NANOS);
    return !partitions.isEmpty();
  }

  private void process(ConsumerRecord<byte[], byte[]> record) {
    String key = record.key() == null ? "" : new String(record.key(), UTF_8);
    if (!key.startsWith(keyPrefix)) {
      return;
    }
    if (record.value() == null) {
      updater.remove(key, record.partition(), record.timestamp());
      return;
    }
    FittedModel fit;
    try {
      fit = FittedModel.of(Records.readCoefficients(record.value(), record.headers()));
    } catch (RuntimeException e) {
      // Whatever one record holds, the rest of the batch must be read.
      log.warn(
          "{}, partition {}, offset {} is skipped: {}",
          topic,
          record.partition(),
          record.offset(),
          e.getMessage());
      return;
    }
    updater.put(key, record.partition(), record.timestamp(), fit);
  }

  private void notifyListeners(List<Consumer<FittedModel>> callbacks, FittedModel fit) {
    for (int i = 0; caughtUp && stopped.getCount() > 0 && i < callbacks.size(); i++) {
      try {
        callbacks.get(i).accept(fit);
      } catch (RuntimeException | AssertionError e) {
        log.warn("a callback failed on {}", fit, e);
      }
    }
  }

  private void backOff(String problem) throws InterruptedException {
    state = problem;
    if (!problem.equals(lastWarning)) {
      log.warn("{}: {}; trying again", topic, problem);
      lastWarning = problem;
    }
    var unused = stopped.await(RETRY_BACKOFF_MILLIS, TimeUnit.MILLISECONDS);
  }
}
