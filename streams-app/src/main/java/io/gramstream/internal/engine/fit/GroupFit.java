package io.gramstream.internal.engine.fit;

import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import java.util.List;

/**
 * One fit of one group.
 *
 * @param paths a path for each target, to warm-start the next fit
 * @param records the same paths as users get them
 */
public record GroupFit(List<RegressionPath> paths, List<PathRecord> records) {}
