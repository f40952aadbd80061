package io.gramstream.internal.solver.algorithm.glm;

/**
 * The likelihood at one point. Its arrays have an entry for each feature, in the data's units, and
 * then one for the <em>centred intercept</em>: the linear predictor where each feature is at its
 * centre. Unlike the intercept, it loses no digits to a feature that lies far from 0.
 *
 * @param loss half the mean deviance
 * @param gradient of the loss
 * @param misclassified the rows that the sign of the linear predictor puts in the wrong class
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LikelihoodValue(double[] point, double loss, double[] gradient, long misclassified) {}
