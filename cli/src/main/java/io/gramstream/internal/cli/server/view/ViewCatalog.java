package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Definitions;
import io.gramstream.internal.engine.catalog.LoadedFile;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.decode.WriterSchemas;
import io.gramstream.internal.engine.registry.EventDecoders;
import io.gramstream.internal.schemas.StoredRevision;
import io.gramstream.internal.streams.admin.CatalogReader;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.ModelsTopic;
import org.jspecify.annotations.Nullable;

/** An application's models, for a reader that decodes no event. Thread-safe. */
public final class ViewCatalog {
  private static final EventDecoders NO_DECODERS =
      new EventDecoders(ViewCatalog::none, ViewCatalog::none);

  private final ClusterAdmin cluster;
  private final String application;
  private final CatalogReader reader;
  private final boolean hasOwnFile;
  private volatile Catalog catalog;

  /**
   * Reads the models now.
   *
   * @param own an instance's file, which stands for them until the first {@code apply}
   * @throws ServiceException if there is no such file, and the models are not stored
   */
  ViewCatalog(ClusterAdmin cluster, String application, @Nullable ModelFile own) {
    this.cluster = cluster;
    this.application = application;
    hasOwnFile = own != null;
    reader =
        new CatalogReader(
            cluster,
            application,
            packed ->
                new LoadedFile(
                    packed.getHash(), Definitions.parse(application, packed), NO_DECODERS));
    catalog =
        own == null
            ? reader.load(new ModelsTopic(cluster, application).read(), null)
            : Catalog.of(new LoadedFile("", own, NO_DECODERS));
  }

  public Catalog current() {
    return catalog;
  }

  /** Reads them again, if the service has made their topic yet. */
  void refresh() {
    if (cluster.topic(ModelsTopic.name(application)).isPresent()) {
      StoredRevision revision = reader.read();
      if ((revision.getApplied() > 0 || !hasOwnFile) && revision.getNumber() != catalog.number()) {
        catalog = reader.load(revision, null);
      }
    }
  }

  private static WriterSchemas none(String topic) {
    throw new IllegalStateException("a view decodes no event of " + topic);
  }
}
