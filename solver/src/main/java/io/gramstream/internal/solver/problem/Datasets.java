package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.data.DatasetAccessor;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.path.Dataset;
import java.util.List;
import java.util.Optional;

/** Makes binomial and Poisson datasets, and reads their {@link GlmData}. */
public final class Datasets {
  private static final DatasetAccessor<Dataset> ACCESSOR = DatasetAccessor.of(Dataset.class);

  private Datasets() {}

  public static Dataset of(
      List<String> features, String target, boolean intercept, GlmData glmData) {
    return ACCESSOR.create(features, target, intercept, glmData);
  }

  /** The rows of a dataset; empty for a gaussian one. */
  public static Optional<GlmData> glmData(Dataset data) {
    return Optional.ofNullable(ACCESSOR.glmData(data));
  }
}
