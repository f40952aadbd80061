package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.fit.ReplyHeader;
import io.gramstream.internal.engine.fit.VersionRequest;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.records.Records;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Requests a fit of every event written so far through the commands topic, and collects the
 * replies.
 */
public final class RefitCall {
  private static final Duration POLL = Duration.ofMillis(100);

  /** Receives each answer once. */
  public interface Listener {
    default void fit(PathRecord path) {}

    /** One group has no fit; the message names it. */
    default void failure(String cause) {}

    /** One group's answer to a {@link VersionRequest}, as JSON. */
    default void versions(String json) {}

    /** The time of the oldest event of the group with this key, for a request with no fit. */
    default void oldest(String key, long time) {}
  }

  private final Listener listener;
  private final Set<String> answered = new HashSet<>();

  /** By group, the formula of its first answer. A repeat can have other classes. */
  private final Map<String, String> formulas = new HashMap<>();

  private final Set<String> done = new HashSet<>();
  private int partitions = Integer.MAX_VALUE;

  private RefitCall(Listener listener) {
    this.listener = listener;
  }

  /**
   * Sends the request, with its id and copies set, and returns when every group has answered.
   *
   * @param timeout how long the application may show no progress
   * @return the number of answers
   * @throws ModelException if the request does not suit the model
   * @throws ServiceException if the application does not answer
   */
  public static int call(
      ClusterAdmin cluster,
      String application,
      FitRequest request,
      Duration timeout,
      Listener listener) {
    List<String> inputs = RunningModels.topicsOf(cluster, application, request.getModel());
    GroupMembers.requireInstance(cluster, application);
    boolean ofVersions = VersionRequest.isOne(request);
    ProgressTimeout progress = new ProgressTimeout(timeout);
    if (ofVersions) {
      GroupMembers.requireUpgraded(cluster, application, "pin");
    } else {
      inputs.forEach(input -> CommitWaiter.await(cluster, application, input, progress));
    }
    Topics topics = new Topics(application);
    RefitCall refit = new RefitCall(listener);
    try (Consumer<byte[], byte[]> replies = openReplies(cluster, topics)) {
      List<TopicPartition> tasks = ReadCommittedConsumers.partitions(cluster, topics.commands());
      // A pin needs no rows, and through one partition all merge tasks get pins in one order.
      byte[] id =
          send(
              cluster,
              ofVersions ? List.of(new TopicPartition(topics.commands(), 0)) : tasks,
              request);
      while (refit.done.size() < refit.partitions) {
        for (ConsumerRecord<byte[], byte[]> reply : replies.poll(POLL)) {
          if (Arrays.equals(reply.key(), id)) {
            progress.reset();
            refit.onReply(reply);
          }
        }
        progress.check("application " + quote(application) + " has not answered");
      }
    }
    return refit.answered.size();
  }

  /** A consumer of the replies that are written from now on. */
  static Consumer<byte[], byte[]> openReplies(ClusterAdmin cluster, Topics topics) {
    Map<TopicPartition, Long> ends =
        ReadCommittedConsumers.ends(
            cluster, ReadCommittedConsumers.partitions(cluster, topics.replies()));
    Consumer<byte[], byte[]> replies = ReadCommittedConsumers.open(cluster.properties(), Map.of());
    replies.assign(ends.keySet());
    ends.forEach(replies::seek);
    return replies;
  }

  private static byte[] send(
      ClusterAdmin cluster, List<TopicPartition> partitions, FitRequest request) {
    String topic = partitions.get(0).topic();
    request.setId(UUID.randomUUID().toString());
    request.setCopies(partitions.size());
    byte[] value = Records.toJson(request);
    if (value.length > PreAggregator.MAX_REQUEST_BYTES) {
      throw new ModelException(
          "a request can take " + PreAggregator.MAX_REQUEST_BYTES + " bytes at most");
    }
    byte[] id = request.getId().getBytes(UTF_8);
    BlockingProducer.sendAll(
        cluster,
        topic,
        partitions.stream()
            .map(p -> new ProducerRecord<>(topic, p.partition(), id, value))
            .toList());
    return id;
  }

  /** After a crash the service answers again, so replies can repeat. */
  private void onReply(ConsumerRecord<byte[], byte[]> reply) {
    String refusal = text(reply, ReplyHeader.REFUSED);
    String error = text(reply, ReplyHeader.ERROR);
    String end = text(reply, ReplyHeader.DONE);
    String oldest = text(reply, ReplyHeader.OLDEST);
    String versions = text(reply, ReplyHeader.VERSIONS);
    if (refusal != null) {
      throw new ModelException(refusal);
    } else if (end != null) {
      done.add(end);
      partitions = Integer.parseInt(end.substring(end.indexOf('/') + 1));
    } else if (versions != null) {
      if (answered.add(versions)) {
        listener.versions(versions);
      }
    } else if (oldest != null) {
      String[] parts = oldest.split(" ", 2);
      if (answered.add(parts[1])) {
        listener.oldest(parts[1], Long.parseLong(parts[0]));
      }
    } else if (error != null) {
      if (answered.add(error)) {
        listener.failure(error);
      }
    } else {
      PathRecord path = Records.readPath(reply.value(), reply.headers());
      String group = Topics.key(path.getModel(), path.getGroup().values(), "");
      if (path.getFormula().equals(formulas.computeIfAbsent(group, unused -> path.getFormula()))
          && answered.add(group + path.getTarget())) {
        listener.fit(path);
      }
    }
  }

  private static @Nullable String text(ConsumerRecord<byte[], byte[]> reply, ReplyHeader kind) {
    Header header = reply.headers().lastHeader(kind.header());
    return header == null ? null : new String(header.value(), UTF_8);
  }
}
