package io.gramstream.internal.streams.admin;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Definitions;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.catalog.LoadedFile;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.EventDecoders;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.PartitionReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Follows the application's models for one instance, and checks that it may still run them. It runs
 * its own file until an {@code apply} replaces that. But it may have been frozen or partitioned off
 * while the others restarted with another set of models, and must then stop. Thread-safe.
 */
public final class LiveClusterProbe implements ClusterProbe, AutoCloseable {
  /** The instance must stop. */
  public static final class OutdatedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private OutdatedException(String message) {
      super(message);
    }
  }

  private final ClusterAdmin cluster;
  private final LoadedFile own;
  private final CatalogReader reader;

  /** The last {@code apply} that the instance's own file is newer than; -1 if it was replaced. */
  private final long ownAfter;

  /** Kept fresh by {@link #requireSameTopics}. */
  private final Map<String, Integer> partitionCounts = new ConcurrentHashMap<>();

  private volatile Catalog catalog;
  private volatile Runnable onChange = () -> {};
  private StoredRevision checked;

  /** Null until a join asks. */
  private @Nullable EndOffsetSampler sampler;

  private final Object samplerLock = new Object();

  /**
   * Begins with the revision that the instance's file was registered in.
   *
   * @param decoders reads the schema files of models
   */
  public LiveClusterProbe(
      ClusterAdmin cluster,
      LoadedFile own,
      StoredRevision registered,
      Function<ModelFile, EventDecoders> decoders) {
    this.cluster = cluster;
    this.own = own;
    String application = own.file().application();
    boolean hasRegistry = own.file().registry().isPresent();
    reader =
        new CatalogReader(
            cluster,
            application,
            packed ->
                Definitions.unpack(
                    application,
                    packed,
                    hasRegistry,
                    file -> new LoadedFile(packed.getHash(), file, decoders.apply(file))));
    ownAfter = registered.getReplacedFiles().contains(own.hash()) ? -1 : registered.getApplied();
    checked = registered;
    catalog = reader.load(registered, registered.getApplied() == ownAfter ? own : null);
  }

  /** Says whom to tell when the models have changed. It must not block. */
  public void onChange(Runnable listener) {
    onChange = listener;
  }

  /** Whether the running models differ from those of the instance's own file. */
  public boolean hasOtherModels() {
    return catalog.running().stream().anyMatch(each -> !each.source().hash().equals(own.hash()));
  }

  @Override
  public Catalog catalog() {
    return catalog;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // The reader gives one object until the topic has more.
  public synchronized Catalog refreshCatalog() {
    StoredRevision revision = reader.read();
    if (revision != checked) {
      boolean runsOwn = revision.getApplied() == ownAfter;
      if (runsOwn) {
        requireOwnModels(revision);
      }
      if (revision.getApplied() > 0 && !revision.equals(catalog.revision())) {
        catalog = reader.load(revision, runsOwn ? own : null);
        // A topic that no model reads may be made again with fewer partitions.
        partitionCounts.keySet().retainAll(catalog.topics());
        onChange.run();
      }
      checked = revision;
    }
    return catalog;
  }

  /** How far this instance has read the models topic, which is no task's input. Never blocks. */
  public Map<TopicPartition, OffsetAndMetadata> modelsOffset() {
    return reader.position();
  }

  /** Throws {@link OutdatedException} if a topic of the current models was recreated. */
  public void requireSameTopics() {
    Catalog current = catalog;
    Map<String, @Nullable String> ids = new HashMap<>();
    current.topics().forEach(topic -> ids.put(topic, topicId(topic)));
    for (Generation each : current.running()) {
      if (Registrations.isRecreated(
          each.stored().getRegistration(), Registrations.idsOf(each.model(), ids))) {
        throw new OutdatedException(Registrations.recreatedMessage(each.model()));
      }
    }
  }

  @Override
  public @Nullable PartitionReader read(TopicPartition partition, long from) {
    int partitions = describe(partition.topic()).map(topic -> topic.partitions().size()).orElse(0);
    return partition.partition() < partitions
        ? new ConsumerPartitionReader(cluster, partition, from)
        : null;
  }

  @Override
  public long caughtUpAt(TopicPartition partition, long nextOffset) {
    synchronized (samplerLock) {
      if (sampler == null) {
        sampler = new EndOffsetSampler(cluster);
        sampler.start();
      }
      return sampler.caughtUpAt(partition, nextOffset);
    }
  }

  @Override
  public long endOffset(TopicPartition partition) {
    return Objects.requireNonNull(
        ReadCommittedConsumers.ends(cluster, List.of(partition)).get(partition));
  }

  @Override
  public @Nullable String topicId(String topic) {
    return describe(topic).map(Registrations::idOf).orElse(null);
  }

  @Override
  public int partitions(String topic) {
    Integer known = partitionCounts.get(topic);
    return known != null ? known : describe(topic).map(t -> t.partitions().size()).orElse(0);
  }

  @Override
  public void close() {
    synchronized (samplerLock) {
      if (sampler != null) {
        sampler.close();
      }
    }
  }

  private void requireOwnModels(StoredRevision revision) {
    Set<String> differing = new TreeSet<>();
    revision.getGenerations().stream()
        .filter(Generations::isRunning)
        .forEach(stored -> differing.add(stored.getName()));
    for (ModelConfig model : own.file().models()) {
      if (!differing.remove(model.name())) {
        differing.add(model.name());
      }
    }
    if (!differing.isEmpty()) {
      throw new OutdatedException(
          "application %s now runs another set of models (%s) than this instance; start it with the current model file"
              .formatted(own.file().application(), String.join(", ", differing)));
    }
  }

  private Optional<TopicDescription> describe(String topic) {
    Optional<TopicDescription> found = cluster.topic(topic);
    found.ifPresent(t -> partitionCounts.merge(topic, t.partitions().size(), Math::max));
    return found;
  }
}
