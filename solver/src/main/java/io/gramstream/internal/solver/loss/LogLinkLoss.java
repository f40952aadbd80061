package io.gramstream.internal.solver.loss;

/** A loss whose link is the log of the mean. */
interface LogLinkLoss extends Loss {
  @Override
  default double mean(double link) {
    return Math.exp(link);
  }

  @Override
  default double nullLink(double meanTarget) {
    return Math.log(meanTarget > 0 ? meanTarget : MIN_MEAN);
  }
}
