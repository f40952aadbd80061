package io.gramstream.internal.streams.stage;

/** Hears what this instance does for one model. Work that is rolled back is heard again. */
public interface ModelMetrics {
  ModelMetrics NONE = new ModelMetrics() {};

  default void row() {}

  default void skipped() {}

  default void rejected() {}

  default void fitted(long nanos) {}

  default void fitFailed() {}
}
