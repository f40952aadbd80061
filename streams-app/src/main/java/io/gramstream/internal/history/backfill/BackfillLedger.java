package io.gramstream.internal.history.backfill;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.schemas.LedgerEntry;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.preaggregate.HistoryRelay;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * The record of what backfills have added to one model, and the lock on adding more.
 *
 * <p>A source's deltas and its entry are written in one transaction, so it is added atomically. All
 * backfills of an application share a transactional id: opening a ledger aborts what a killed
 * backfill left, and fences one that still runs, before the entries are read.
 */
final class BackfillLedger implements AutoCloseable {
  private static final int TRANSACTION_MILLIS = 300_000;

  private final String topic;
  private final ModelConfig model;
  private final Producer<byte[], byte[]> producer;
  private final List<LedgerEntry> entries = new ArrayList<>();

  BackfillLedger(ClusterAdmin cluster, String application, ModelConfig model) {
    this.model = model;
    topic = new Topics(application).history();
    Map<String, Object> settings = cluster.properties();
    settings.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, application + "-backfill");
    settings.putIfAbsent(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, TRANSACTION_MILLIS);
    producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    try {
      producer.initTransactions();
      HistoryTopic.read(cluster, application, model.id(), entries::add, chunk -> {});
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  List<LedgerEntry> entries() {
    return Collections.unmodifiableList(entries);
  }

  void add(LedgerEntry entry, List<GroupAggregate> aggregates) {
    aggregates.forEach(aggregate -> aggregate.statistics().condense());
    long fingerprint = model.accumulation().fingerprint();
    try {
      producer.beginTransaction();
      for (GroupAggregate aggregate : aggregates) {
        String key = DeltaCodec.key(model.id(), aggregate.group());
        DeltaCodec.of(model.id(), fingerprint, aggregate, DeltaCodec.BACKFILL, entries.size())
            .forEach(value -> send(key, value));
      }
      send(HistoryRelay.LEDGER_KEY, StoredValueCodec.LEDGER_ENTRY.write(entry));
      producer.commitTransaction();
    } catch (KafkaException e) {
      throw new ServiceException(
          "cannot write %s: %s; run this again when no other backfill of the application runs, and each row counts once"
              .formatted(topic, ClusterAdmin.rootMessage(e)),
          e);
    }
    entries.add(entry);
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed write fails the commit.
  private void send(String key, byte[] value) {
    producer.send(new ProducerRecord<>(topic, 0, key.getBytes(UTF_8), value));
  }
}
