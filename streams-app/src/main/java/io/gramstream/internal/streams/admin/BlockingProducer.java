package io.gramstream.internal.streams.admin;

import io.gramstream.streams.errors.ServiceException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Writes a few records, and waits for the acknowledgements. */
public final class BlockingProducer {
  private BlockingProducer() {}

  /** Throws {@link ServiceException} unless all are written to this topic. */
  public static void sendAll(
      ClusterAdmin cluster, String topic, List<ProducerRecord<byte[], byte[]>> records) {
    Map<String, Object> settings = cluster.properties();
    // Streams ignores a user's transactional id, and so must this producer.
    settings.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    try (Producer<byte[], byte[]> producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      for (Future<RecordMetadata> write : records.stream().map(producer::send).toList()) {
        write.get();
      }
    } catch (KafkaException | ExecutionException e) {
      throw new ServiceException("cannot write " + topic + ": " + ClusterAdmin.rootMessage(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServiceException("interrupted while writing " + topic, e);
    }
  }
}
