package io.gramstream.internal.streams.runtime;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.PartitionCounts;
import io.gramstream.internal.streams.admin.Registrations;
import io.gramstream.internal.streams.admin.ServiceTopics;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.schemas.Topics;
import org.apache.kafka.streams.StreamsConfig;

/** Creates the topics that a topology needs, before it reads its first event. */
final class ServiceLayout {
  /** Room for a record's key, our headers and the batch around it. */
  private static final int ENVELOPE_BYTES = 32 << 10;

  private ServiceLayout() {}

  static TopicLayout prepare(
      ClusterAdmin cluster, Catalog catalog, StreamsConfig config, PartitionCounts partitions) {
    Topics topics = new Topics(config.getString(StreamsConfig.APPLICATION_ID_CONFIG));
    Registrations inputs = new Registrations(cluster, topics.application());
    catalog.running().forEach(generation -> inputs.ensureTopics(generation.model()));
    int mergePartitions =
        partitions.mergePartitions(StreamsSettings.mergePartitions(config.originals()));
    ServiceTopics own = new ServiceTopics(cluster);
    int fitLimit =
        Math.min(own.ensureCompacted(topics.paths()), own.ensureCompacted(topics.coefficients()));
    fitLimit = Math.min(fitLimit, own.ensureExpiring(topics.replies()));
    int rejectedLimit = own.ensureExpiring(topics.rejected());
    own.ensureExpiring(topics.commands(), partitions.preAggregateTasks());
    own.ensureRetainedForever(topics.history());
    // A model of an earlier release may read a topic of one of these names.
    boolean publishesCounts =
        !catalog.topics().contains(topics.eventCounts())
            && own.ensureOptional(
                topics.eventCounts(),
                "fits have their warnings, but the API and the dashboard will lack the counts of events");
    boolean publishesPinned =
        !catalog.topics().contains(topics.pinned())
            && own.ensureOptional(
                topics.pinned(), "pins hold, but a pinned fit's path is lost at compaction");
    fitLimit = publishesPinned ? Math.min(fitLimit, own.recordLimit(topics.pinned())) : fitLimit;
    partitions.grow();
    return new TopicLayout(
        mergePartitions,
        valueLimit(fitLimit),
        valueLimit(rejectedLimit),
        catalog.hasJoin(),
        publishesCounts,
        publishesPinned);
  }

  /** What is left for the value. Compression can make random bytes a little longer. */
  private static int valueLimit(int recordBytes) {
    return recordBytes - Math.min(recordBytes / 2, ENVELOPE_BYTES + recordBytes / 16);
  }
}
