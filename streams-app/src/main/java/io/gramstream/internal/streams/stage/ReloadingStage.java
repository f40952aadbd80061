package io.gramstream.internal.streams.stage;

import io.gramstream.internal.engine.catalog.Catalog;
import java.util.function.Function;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Starts a stage again from its store whenever the models change. That is safe between any two
 * records, as a commit and a crash are.
 */
public final class ReloadingStage<K> implements Stage<K> {
  private final ClusterProbe cluster;
  private final Function<Catalog, Stage<K>> start;
  private Catalog catalog;
  private Stage<K> stage;

  /** It begins with the newest models: the store may be from an instance that had them. */
  public ReloadingStage(ClusterProbe cluster, Function<Catalog, Stage<K>> start) {
    this.cluster = cluster;
    this.start = start;
    catalog = cluster.refreshCatalog();
    stage = start.apply(catalog);
  }

  @Override
  public void process(Record<K, byte[]> record, long now) {
    current().process(record, now);
  }

  @Override
  public void punctuate(long now) {
    current().punctuate(now);
  }

  @Override
  public long nextPunctuation(long now) {
    return stage.nextPunctuation(now);
  }

  @Override
  public void close() {
    stage.close();
  }

  @SuppressWarnings("ReferenceEquality") // Each revision is one object.
  private Stage<K> current() {
    if (cluster.catalog() != catalog) {
      catalog = cluster.catalog();
      stage.close();
      stage = start.apply(catalog);
    }
    return stage;
  }
}
