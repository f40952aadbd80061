package io.gramstream.internal.streams.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.schemas.TaskProgress;
import io.gramstream.internal.streams.stage.ProgressRecords;
import io.gramstream.internal.streams.topology.ServiceTopology;
import io.gramstream.schemas.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Takes a change of models to its end: it polls the tasks, and writes the next revision once all
 * have done what the current one asks. Every instance does so, and so does a waiting {@code apply}.
 * Any of them is enough, and they all write the same revision, of which one is taken.
 */
public final class Rollout implements AutoCloseable {
  private static final Duration ROUND = Duration.ofMillis(500);

  private final ClusterAdmin cluster;
  private final String application;
  private final Topics topics;
  private final Consumer<byte[], byte[]> replies;

  /** The last answer of each merge task. */
  private final Map<Integer, TaskProgress> answers = new HashMap<>();

  public Rollout(ClusterAdmin cluster, String application) {
    this.cluster = cluster;
    this.application = application;
    topics = new Topics(application);
    replies = RefitCall.openReplies(cluster, topics);
  }

  /** Polls once for this revision, which is not settled, and waits a moment for the answers. */
  public void advance(StoredRevision revision) {
    List<TopicPartition> tasks = ReadCommittedConsumers.partitions(cluster, topics.commands());
    byte[] key = ProgressRecords.KEY.getBytes(UTF_8);
    byte[] number = Long.toString(revision.getNumber()).getBytes(UTF_8);
    BlockingProducer.sendAll(
        cluster,
        topics.commands(),
        tasks.stream()
            .map(task -> new ProducerRecord<>(task.topic(), task.partition(), key, number))
            .toList());
    int mergeTasks =
        cluster
            .topic(ServiceTopology.deltasTopic(application))
            .map(topic -> topic.partitions().size())
            .orElse(Integer.MAX_VALUE);
    Instant deadline = Instant.now().plus(ROUND);
    do {
      for (ConsumerRecord<byte[], byte[]> reply : replies.poll(ROUND.dividedBy(10))) {
        TaskProgress answer = ProgressRecords.attached(reply.headers());
        if (answer != null) {
          answers.put(answer.getSender(), answer);
        }
      }
      answers.values().removeIf(answer -> answer.getRevision() < revision.getNumber());
      if (answers.values().stream()
              .filter(answer -> answer.getRevision() == revision.getNumber() && !answer.getBusy())
              .count()
          == mergeTasks) {
        new ModelsTopic(cluster, application)
            .replace(Revisions.next(revision, Math.max(revision.getTasks(), tasks.size())));
        return;
      }
    } while (Instant.now().isBefore(deadline));
  }

  /** The offsets that the generations which are catching up had left at the last answers. */
  public long offsetsLeft() {
    return answers.values().stream()
        .mapToLong(answer -> answer.getBehind().values().stream().mapToLong(Long::longValue).sum())
        .max()
        .orElse(0);
  }

  @Override
  public void close() {
    ReadCommittedConsumers.close(replies);
  }
}
