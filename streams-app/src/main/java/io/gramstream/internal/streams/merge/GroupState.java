package io.gramstream.internal.streams.merge;

/** Where a group is in its life cycle. {@link GroupStateMachine} has the transitions. */
enum GroupState {
  /** It has had no delta, or has expired. */
  ABSENT,
  /** No worker has it. It is in the due queue if a trigger will fire without more rows. */
  WAITING,
  /** A worker has its {@link FitTask}. New deltas go to the journal, for the next task. */
  RUNNING,
  /** It stopped while a worker had it. That task's fit is still published. */
  STOPPING,
  /** It takes no more rows, and stays at its last fit. */
  STOPPED,
  /** Its model has left the model file. Deltas go to the journal, in case the model returns. */
  PARKED
}
