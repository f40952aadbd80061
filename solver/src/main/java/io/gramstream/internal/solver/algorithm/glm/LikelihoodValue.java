package io.gramstream.internal.solver.algorithm.glm;

/**
 * The likelihood at one point. Its arrays have an entry for each feature, in the data's units, and
 * then one for the <em>level</em>: the linear predictor where each feature is at its centre. Unlike
 * the intercept, the level loses no digits to a feature that lies far from 0.
 *
 * @param loss half the mean deviance
 * @param gradient of the loss
 * @param misfits the rows whose target is not on the side of ½ that the link's sign stands for
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LikelihoodValue(double[] point, double loss, double[] gradient, long misfits) {}
