package io.gramstream.internal.solver.problem;

/** Receives a solver's solutions one by one, so that a long path is never held in dense form. */
public interface PathSink {
  void add(Solution solution);

  /** Takes a warning for the user. A caller that sets no limit on the path gets none from cd. */
  default void warn(String warning) {}
}
