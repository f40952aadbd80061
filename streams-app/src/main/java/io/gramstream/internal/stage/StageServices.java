package io.gramstream.internal.stage;

import java.util.function.Function;

/**
 * What the tasks of one instance share.
 *
 * @param meters gives the meter for each model's name
 */
public record StageServices(
    ClusterProbe cluster, Gaps gaps, Problems problems, Function<String, Meter> meters) {}
