package io.gramstream.internal.engine.fit;

/** What one fit of one target writes to the paths and coefficients topics. */
public record EncodedFit(String key, EncodedRecord path, EncodedRecord coefficients) {}
