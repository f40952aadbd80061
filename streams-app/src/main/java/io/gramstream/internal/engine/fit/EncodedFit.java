package io.gramstream.internal.engine.fit;

/** One target's fit, serialised for the paths and coefficients topics. */
public record EncodedFit(String key, EncodedRecord path, EncodedRecord coefficients) {}
