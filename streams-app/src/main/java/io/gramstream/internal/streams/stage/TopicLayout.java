package io.gramstream.internal.streams.stage;

/**
 * The partition counts, size limits and optional parts of a topology.
 *
 * @param mergePartitions the partitions of the deltas topic; a group's state is in that of its key
 * @param fitLimit the largest value that the paths and coefficients topics take
 * @param rejectedLimit the largest event that the dead-letter topic takes whole
 * @param hasJoin whether it has the stages that join labels
 * @param publishesCounts whether the service may write the topic of event counts
 * @param publishesPinned whether it may write that of pinned paths
 */
public record TopicLayout(
    int mergePartitions,
    int fitLimit,
    int rejectedLimit,
    boolean hasJoin,
    boolean publishesCounts,
    boolean publishesPinned) {}
