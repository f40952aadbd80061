package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.data.DatasetAccessor;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.path.Dataset;
import java.util.List;
import java.util.Optional;

/** Makes datasets of rows, and reads their {@link GlmData}. */
public final class Datasets {
  private static final DatasetAccessor<Dataset> ACCESSOR = DatasetAccessor.of(Dataset.class);

  private Datasets() {}

  public static Dataset of(
      List<String> features, List<String> targets, boolean intercept, GlmData glmData) {
    return ACCESSOR.create(features, targets, intercept, glmData);
  }

  /** The rows of a dataset; empty for a gaussian one. */
  public static Optional<GlmData> glmData(Dataset data) {
    return Optional.ofNullable(ACCESSOR.glmData(data));
  }
}
