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

/** Reads a model's records from the coefficients topic into a table, on a thread of its own. */
final class Follower implements Runnable {
  /** What is told of each change. */
  record Listeners(List<Consumer<FittedModel>> updates, List<Consumer<FittedModel>> removals) {}

  private static final Logger log = LoggerFactory.getLogger(Subscription.class);
  private static final Duration POLL = Duration.ofMillis(500);
  private static final Duration BRIEF_POLL = Duration.ofMillis(20);
  private static final Duration REQUEST = Duration.ofSeconds(5);
  private static final long PAUSE_MILLIS = 500;
  private static final long REFRESH_NANOS = Duration.ofSeconds(5).toNanos();

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final String topic;
  private final String keyStart;
  private final FitTable table;
  private final Listeners listeners;
  private final CountDownLatch settled = new CountDownLatch(1);
  private final CountDownLatch stopped = new CountDownLatch(1);
  private @Nullable Map<TopicPartition, Long> ends;
  private long nextRefresh = System.nanoTime();
  private String lastWarning = "";
  private volatile boolean caughtUp;
  private volatile String state = "Kafka has not answered";

  Follower(
      Map<String, Object> properties,
      String topic,
      String model,
      FitTable table,
      Listeners listeners) {
    this.topic = topic;
    this.table = table;
    this.listeners = listeners;
    keyStart = Topics.key(model, List.of(), "");
    Map<String, Object> settings = new HashMap<>();
    // A commit does not always wake a waiting fetch, so this bounds how late a fit is seen.
    settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
    settings.put(ConsumerConfig.METADATA_MAX_AGE_CONFIG, 30_000);
    settings.putAll(properties);
    // In a group, subscribers would share the fits out, and each needs them all.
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
          step();
        } catch (WakeupException closing) {
          return;
        } catch (RuntimeException e) {
          pause(
              e instanceof TimeoutException
                  ? "Kafka has not answered"
                  : String.valueOf(e.getMessage()));
        }
      }
    } catch (InterruptedException e) {
      log.warn("{}: the subscription was interrupted, and gets no more fits", topic);
      Thread.currentThread().interrupt();
    } finally {
      settled.countDown();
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

  /** Whether it catches up, or ends, within so long. */
  boolean await(Duration limit) throws InterruptedException {
    return settled.await(TimeUnit.NANOSECONDS.convert(limit), TimeUnit.NANOSECONDS);
  }

  /** What keeps it from catching up. */
  String state() {
    return state;
  }

  private void step() throws InterruptedException {
    if (System.nanoTime() - nextRefresh >= 0 && !assign()) {
      pause(
          "there is no topic "
              + quote(topic)
              + "; start the service, or check the application's name");
      return;
    }
    if (ends == null) {
      ends = new HashMap<>(consumer.endOffsets(consumer.assignment(), REQUEST));
      state = "it is still reading " + quote(topic);
    }
    ConsumerRecords<byte[], byte[]> records = consumer.poll(caughtUp ? POLL : BRIEF_POLL);
    records.forEach(this::take);
    table.settle();
    if (!records.isEmpty()) {
      lastWarning = "";
    }
    if (!caughtUp) {
      ends.entrySet().removeIf(end -> consumer.position(end.getKey(), REQUEST) >= end.getValue());
      if (ends.isEmpty()) {
        caughtUp = true;
        settled.countDown();
        table.all().forEach(fit -> tell(listeners.updates(), fit));
      }
    }
  }

  /** Follows every partition that the topic now has, if it has any. */
  private boolean assign() {
    Set<TopicPartition> partitions =
        consumer.partitionsFor(topic, REQUEST).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .collect(Collectors.toSet());
    if (!partitions.equals(consumer.assignment())) {
      // With no topic this forgets the offsets, which a new topic of that name will not share.
      consumer.assign(partitions);
      ends = null;
    }
    nextRefresh = System.nanoTime() + (partitions.isEmpty() ? 0 : REFRESH_NANOS);
    return !partitions.isEmpty();
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    String key = record.key() == null ? "" : new String(record.key(), UTF_8);
    if (!key.startsWith(keyStart)) {
      return;
    }
    if (record.value() == null) {
      FittedModel withdrawn = table.remove(key);
      if (withdrawn != null) {
        tell(listeners.removals(), withdrawn);
      }
      return;
    }
    FittedModel fit;
    try {
      fit = FittedModel.of(Records.readCoefficients(record.value(), record.headers()));
    } catch (RuntimeException e) {
      // Whatever one record holds, the rest of the batch must be read.
      log.warn(
          "{}, partition {}, offset {} is passed over: {}",
          topic,
          record.partition(),
          record.offset(),
          e.getMessage());
      return;
    }
    if (table.put(key, record.partition(), fit)) {
      tell(listeners.updates(), fit);
    }
  }

  private void tell(List<Consumer<FittedModel>> callbacks, FittedModel fit) {
    for (int i = 0; caughtUp && stopped.getCount() > 0 && i < callbacks.size(); i++) {
      try {
        callbacks.get(i).accept(fit);
      } catch (RuntimeException | AssertionError e) {
        log.warn("a callback failed on {}", fit, e);
      }
    }
  }

  private void pause(String problem) throws InterruptedException {
    state = problem;
    if (!problem.equals(lastWarning)) {
      log.warn("{}: {}; trying again", topic, problem);
      lastWarning = problem;
    }
    var unused = stopped.await(PAUSE_MILLIS, TimeUnit.MILLISECONDS);
  }
}
