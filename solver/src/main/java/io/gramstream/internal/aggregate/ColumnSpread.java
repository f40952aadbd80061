package io.gramstream.internal.aggregate;

/** A column's weighted mean and variance. */
public record ColumnSpread(double mean, double variance) {}
