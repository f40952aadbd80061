package io.gramstream.internal.history.backtest;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.registry.TopicFormats;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ModelsTopic;
import io.gramstream.internal.streams.admin.ServiceTopics;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Writes a backfit's records to a topic, in the model file's output format. */
public final class OutputTopic implements AutoCloseable {
  /** The names of an application's own topics. */
  private static final Pattern SERVICE_TOPIC =
      Pattern.compile(
          "(.+)\\.(paths|coefficients|commands|replies|rejected|models|history|event-counts|joined\\..+)"
              + "|(.+)-(backlog-changelog|statistics-changelog|deltas-repartition|join-changelog|join-repartition)");

  /** Room, within a topic's limit, for a key and the headers of record and batch. */
  private static final int OVERHEAD = 4096;

  private final String topic;
  private final FitEncoder encoder;
  private final Producer<byte[], byte[]> producer;
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  /**
   * Creates the topic, compacted, unless it exists.
   *
   * @throws ModelException if it is one that an application reads or writes
   */
  public OutputTopic(ClusterAdmin cluster, ModelFile file, TopicFormats formats, String topic) {
    this.topic = topic;
    requireUnused(cluster, file, topic);
    ServiceTopics topics = new ServiceTopics(cluster);
    int limit =
        cluster.topic(topic).isEmpty() ? topics.ensureCompacted(topic) : topics.recordLimit(topic);
    encoder = new FitEncoder(formats.pathOutputFormat(file.output(), topic), limit - OVERHEAD);
    Map<String, Object> properties = cluster.properties();
    properties.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, ServiceTopics.MAX_RECORD_BYTES);
    producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Sends a fit under a key of its own, so that compaction keeps every date and half-life. */
  public void write(PathRecord fit) {
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    if (fit.getAsOf() != null) {
      query.add("as_of=" + Timeline.text(fit.getAsOf()));
    }
    if (fit.getHalfLife() != null) {
      query.add("half_life=" + fit.getHalfLife());
    }
    String key = Topics.key(fit.getModel(), fit.getGroup().values(), fit.getTarget()) + query;
    EncodedRecord encoded = encoder.encodePath(AvroModel.copy(fit));
    var unused =
        producer.send(
            new ProducerRecord<>(
                topic, null, key.getBytes(UTF_8), encoded.value(), encoded.headers()),
            (written, problem) -> failure.compareAndSet(null, problem));
    check();
  }

  /** Flushes, and throws {@link ServiceException} if a write has failed. */
  @Override
  public void close() {
    producer.close();
    check();
  }

  private void check() {
    Exception problem = failure.get();
    if (problem != null) {
      throw new ServiceException(
          "cannot write " + topic + ": " + ClusterAdmin.rootMessage(problem), problem);
    }
  }

  private static void requireUnused(ClusterAdmin cluster, ModelFile file, String topic) {
    if (file.models().stream().anyMatch(model -> model.allTopics().contains(topic))) {
      throw new ModelException(quote(topic) + " holds a model's events; write to another topic");
    }
    Matcher own = SERVICE_TOPIC.matcher(topic);
    if (own.matches()) {
      String application = Objects.requireNonNullElse(own.group(1), own.group(3));
      if (application.equals(file.application())
          || cluster.topic(ModelsTopic.name(application)).isPresent()) {
        throw new ModelException(
            "%s belongs to the application %s; write to another topic"
                .formatted(quote(topic), quote(application)));
      }
    }
  }
}
