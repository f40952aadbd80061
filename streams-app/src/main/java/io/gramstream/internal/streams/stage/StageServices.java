package io.gramstream.internal.streams.stage;

import java.util.function.Function;

/**
 * What the tasks of one instance share.
 *
 * @param meters gives the meter for each model's name
 */
public record StageServices(
    ClusterProbe cluster,
    OffsetGaps gaps,
    HealthProblems problems,
    Function<String, ModelMetrics> meters) {}
