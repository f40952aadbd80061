package io.gramstream.internal.engine.catalog;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.schemas.StoredGeneration;
import java.util.List;

/**
 * A generation that takes events: its model, its entry in the revision, and the file it is from.
 */
public record Generation(ModelConfig model, StoredGeneration stored, LoadedFile source) {
  /** The first offset that it reads of a partition. */
  public long start(int partition) {
    List<Long> offsets = stored.getRegistration().getStarts();
    return partition < offsets.size() ? offsets.get(partition) : 0;
  }

  /** Its model, under the id of its join. It must have one. */
  public ModelConfig joinModel() {
    return model.withGeneration(stored.getJoin().getGeneration());
  }
}
