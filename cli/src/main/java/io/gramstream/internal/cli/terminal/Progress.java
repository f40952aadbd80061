package io.gramstream.internal.cli.terminal;

/** Shows how far long work has come, if stderr is a terminal. Thread-safe. */
public interface Progress extends AutoCloseable {
  /** Notes that so much more is done. */
  void advance(long amount);

  @Override
  void close();
}
