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

  /** The dataset of these cases. */
  public static Dataset of(List<String> features, String target, boolean intercept, GlmData cases) {
    return ACCESSOR.create(features, target, intercept, cases);
  }

  /** The cases of a dataset; empty for a gaussian one. */
  public static Optional<GlmData> cases(Dataset data) {
    return Optional.ofNullable(ACCESSOR.glmData(data));
  }
}
