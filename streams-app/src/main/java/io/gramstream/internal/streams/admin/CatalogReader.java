package io.gramstream.internal.streams.admin;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.util.Objects.requireNonNull;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.catalog.LoadedFile;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.internal.schemas.StoredGeneration;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.streams.errors.ServiceException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads an application's models again whenever its models topic has grown. Thread-safe. */
public final class CatalogReader {
  private final ModelsTopic topic;
  private final Function<StoredDefinitions, LoadedFile> loader;
  private final Map<String, LoadedFile> files = new HashMap<>();
  private @Nullable StoredRevision revision;
  private volatile long readTo = -1;

  /** The loader is called once for each stored file. */
  public CatalogReader(
      ClusterAdmin cluster, String application, Function<StoredDefinitions, LoadedFile> loader) {
    topic = new ModelsTopic(cluster, application);
    this.loader = loader;
  }

  /** The current revision: the same object, until the topic has more. */
  public synchronized StoredRevision read() {
    TopicPartition partition = topic.partition();
    long end =
        requireNonNull(
            ReadCommittedConsumers.ends(topic.cluster(), List.of(partition)).get(partition));
    if (revision == null || end != readTo) {
      revision = topic.read();
      readTo = end;
    }
    return revision;
  }

  /** How far it has read the topic. Never blocks. */
  Map<TopicPartition, OffsetAndMetadata> position() {
    return Map.of(topic.partition(), new OffsetAndMetadata(Math.max(0, readTo)));
  }

  /**
   * The models of a revision.
   *
   * @param own a file to take the newest generation of each name from, in place of the stored ones
   */
  public synchronized Catalog load(StoredRevision revision, @Nullable LoadedFile own) {
    Map<String, StoredGeneration> newest = Generations.newest(revision);
    files
        .keySet()
        .retainAll(revision.getDefinitions().stream().map(StoredDefinitions::getHash).toList());
    return Catalog.of(
        topic.application(),
        revision,
        stored ->
            own != null && stored.equals(newest.get(stored.getName()))
                ? own
                : storedFile(revision, stored));
  }

  private LoadedFile storedFile(StoredRevision revision, StoredGeneration stored) {
    StoredDefinitions packed =
        Generations.definitions(revision, stored)
            .orElseThrow(
                () ->
                    new ServiceException(
                        "the keys of model %s are not stored; start an instance of this release with its file first"
                            .formatted(quote(stored.getName()))));
    return files.computeIfAbsent(packed.getHash(), hash -> loader.apply(packed));
  }
}
