package io.gramstream.internal.streams.stage;

import java.util.function.Function;

/**
 * What the tasks of one instance share.
 *
 * @param metrics gives the metrics of a model, by its name
 */
public record StageServices(
    ClusterProbe cluster,
    OffsetGaps gaps,
    HealthProblems problems,
    Pacer pacer,
    Function<String, ModelMetrics> metrics) {}
