package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.catalog.RevisionEditor;
import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.engine.config.ModelKey;
import io.gramstream.internal.engine.config.TopicInput;
import io.gramstream.internal.schemas.Registration;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredJoin;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** Makes the registrations of models from their topics, and compares them with stored ones. */
public final class Registrations {
  private static final String NO_ID = Uuid.ZERO_UUID.toString();

  private static final String RENAME =
      "give the model a new name, and it starts from the beginning of its topic";

  /** The keys that decide what a join writes. */
  private static final List<ModelKey> JOIN_KEYS =
      List.of(
          ModelKey.TOPIC,
          ModelKey.ENVELOPE,
          ModelKey.LABEL,
          ModelKey.TIME,
          ModelKey.TIME_UNIT,
          ModelKey.TIME_ZONE);

  private final ClusterAdmin cluster;
  private final String application;
  private final Map<String, TopicDescription> topics = new HashMap<>();

  public Registrations(ClusterAdmin cluster, String application) {
    this.cluster = cluster;
    this.application = application;
  }

  /** Throws {@link ServiceException} unless the user's topics that a model reads exist. */
  public void requireSources(ModelConfig model) {
    for (TopicInput source : model.sources()) {
      topics.computeIfAbsent(
          source.topic(), topic -> cluster.topic(topic).orElseThrow(() -> missing(topic, model)));
    }
  }

  /** The same, and creates the topic that its join writes, if it has one. */
  public void ensureTopics(ModelConfig model) {
    requireSources(model);
    String joined = model.topic().orElseThrow();
    if (!topics.containsKey(joined)) {
      new ServiceTopics(cluster)
          .ensureExpiring(joined, partitions(model.sources().get(0).topic()).size());
      topics.put(joined, ReadCommittedConsumers.describe(cluster, joined));
    }
  }

  /** That of a model which is new, with its start offsets. */
  Registration ofNew(ModelConfig model) {
    Registration registration = of(model);
    if (model.limits().startsAtLatest()) {
      List<TopicPartition> partitions = partitions(model);
      registration.setStarts(
          partitions.stream().map(ReadCommittedConsumers.ends(cluster, partitions)::get).toList());
    }
    return registration;
  }

  /** That of a model which reads its topics from their beginning. */
  Registration of(ModelConfig model) {
    ensureTopics(model);
    Map<String, @Nullable String> ids = new HashMap<>();
    topics.forEach((name, topic) -> ids.put(name, idOf(topic)));
    return Revisions.registration(model, Objects.requireNonNullElse(idsOf(model, ids), NO_ID));
  }

  /**
   * Adds a generation to a revision.
   *
   * @param before the one that it replaces
   * @param keepsJoin whether to read what that one's join has written
   * @param keepsStart whether to skip what that one skipped, if they have one topic
   */
  public void add(
      RevisionEditor editor,
      ModelConfig model,
      @Nullable StoredGeneration before,
      boolean keepsJoin,
      boolean keepsStart,
      StoredDefinitions packed) {
    StoredJoin join = null;
    if (before != null && keepsJoin) {
      join =
          Generations.isRunning(before)
              ? StoredJoin.newBuilder(before.getJoin()).build()
              : new StoredJoin(before.getJoin().getGeneration(), editor.number(), true);
    } else if (model.accumulation().label() != null) {
      boolean isFirst =
          !editor.hasJoinOf(model.name())
              && !hasRecords(new Topics(application).joined(model.name()));
      join = new StoredJoin(isFirst ? 0 : editor.number(), editor.number(), true);
    }
    ModelConfig joined =
        Generations.withJoin(
            application,
            model,
            join == null ? null : ModelIds.of(model.name(), join.getGeneration()));
    Registration registration = ofNew(joined);
    if (before != null && keepsTopic(model, before)) {
      registration.setStarts(keepsStart ? before.getRegistration().getStarts() : List.of());
    }
    editor.add(model.name(), registration, join, packed);
  }

  /** Whether a model that replaces this generation can read what that one's join has written. */
  public boolean canShareJoin(ModelConfig model, StoredGeneration before) {
    return before.getJoin() != null
        && JOIN_KEYS.stream().allMatch(key -> isSame(key, model, before))
        && !isRecreated(model, before);
  }

  /** Whether the topics of a model with this generation's keys are no longer those that it read. */
  public boolean isRecreated(ModelConfig model, StoredGeneration before) {
    ModelConfig same = Generations.identify(application, model, before);
    Map<String, @Nullable String> ids = new HashMap<>();
    same.allTopics()
        .forEach(
            topic -> ids.put(topic, cluster.topic(topic).map(Registrations::idOf).orElse(null)));
    return isRecreated(before.getRegistration(), idsOf(same, ids));
  }

  /**
   * Refuses a model that differs from the registered one of its name.
   *
   * @throws ModelException that says how they differ
   */
  public void requireSame(ModelConfig model, Registration was) {
    Registration now = of(model);
    if (was.getFingerprint() != now.getFingerprint()) {
      throw new ModelException(
          "model %s is stored with other keys (%s), and its rows cannot be mixed with new ones; undo the change, rebuild it with 'gramstream apply' while the service runs, or %s"
              .formatted(quote(model.name()), difference(was.getKeys(), now.getKeys()), RENAME));
    }
    if (isRecreated(was, now.getTopicId())) {
      throw new ModelException(recreatedMessage(model));
    }
  }

  boolean hasRecords(String topic) {
    return cluster.topic(topic).isPresent()
        && ReadCommittedConsumers.ends(cluster, ReadCommittedConsumers.partitions(cluster, topic))
            .values()
            .stream()
            .anyMatch(end -> end > 0);
  }

  /**
   * The partitions of all a model's topics, which must have been {@linkplain #ensureTopics
   * ensured}.
   */
  List<TopicPartition> partitions(ModelConfig model) {
    return model.allTopics().stream().flatMap(topic -> partitions(topic).stream()).toList();
  }

  /** Kafka's id of a topic; null from a broker before 2.8. */
  static @Nullable String idOf(TopicDescription topic) {
    String id = Objects.toString(topic.topicId(), NO_ID);
    return id.equals(NO_ID) ? null : id;
  }

  /** The ids of all a model's topics as one; null unless each is known. */
  static @Nullable String idsOf(ModelConfig model, Map<String, @Nullable String> byTopic) {
    List<String> topics = model.allTopics();
    return topics.stream().anyMatch(topic -> byTopic.get(topic) == null)
        ? null
        : topics.stream()
            .map(topic -> String.valueOf(byTopic.get(topic)))
            .collect(Collectors.joining(","));
  }

  /** Both ids must be known: a topic gets its first id when its brokers are upgraded. */
  static boolean isRecreated(Registration was, @Nullable String id) {
    return id != null
        && !id.equals(NO_ID)
        && !was.getTopicId().equals(NO_ID)
        && !was.getTopicId().equals(id);
  }

  static String recreatedMessage(ModelConfig model) {
    return "the topic %s was deleted and made again since model %s first read it; %s"
        .formatted(String.join(" or ", model.allTopics()), quote(model.name()), RENAME);
  }

  private boolean keepsTopic(ModelConfig model, StoredGeneration before) {
    return model.accumulation().label() == null
        && before.getJoin() == null
        && isSame(ModelKey.TOPIC, model, before)
        && !isRecreated(model, before);
  }

  private static boolean isSame(ModelKey key, ModelConfig model, StoredGeneration before) {
    return Objects.equals(
        Revisions.registration(model, "").getKeys().get(key.key()),
        before.getRegistration().getKeys().get(key.key()));
  }

  private List<TopicPartition> partitions(String topic) {
    return IntStream.range(0, Objects.requireNonNull(topics.get(topic)).partitions().size())
        .mapToObj(partition -> new TopicPartition(topic, partition))
        .toList();
  }

  private ServiceException missing(String topic, ModelConfig model) {
    Set<String> names =
        ClusterAdmin.await(cluster.admin().listTopics().names(), "cannot list topics");
    return new ServiceException(
        "the topic %s of model %s does not exist%s"
            .formatted(quote(topic), quote(model.name()), Spelling.suggest(topic, names)));
  }

  /** How the keys of two registrations differ. */
  public static String difference(Map<String, String> was, Map<String, String> now) {
    Set<String> keys = new TreeSet<>(was.keySet());
    keys.addAll(now.keySet());
    keys.removeIf(key -> Objects.equals(was.get(key), now.get(key)));
    List<String> changes =
        keys.stream()
            .map(key -> key + " was " + (was.get(key) == null ? "not set" : shown(key, was)))
            .toList();
    return changes.isEmpty() ? "the end of its formula differs" : String.join("; ", changes);
  }

  /** The fields of {@code group_by} are stored one to a line. */
  private static String shown(String key, Map<String, String> keys) {
    String value = String.valueOf(keys.get(key));
    return quote(key.equals("group_by") ? "[" + value.replace("\n", ", ") + "]" : value);
  }
}
