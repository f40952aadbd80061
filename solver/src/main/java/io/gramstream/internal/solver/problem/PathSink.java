package io.gramstream.internal.solver.problem;

/** Takes a solver's results as they come, so that a long path is never held in dense form. */
public interface PathSink {
  /** The next point of the path. */
  void add(Solution solution);

  /** A sentence for the user. */
  void warn(String warning);
}
