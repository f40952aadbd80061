package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.Blend;

/**
 * The likelihood at one point. Its arrays are laid out as {@link Coordinates}, in the data's units.
 * A <em>centred intercept</em> is the linear predictor where each feature is at its centre. Unlike
 * the intercept, it loses no digits to a feature that lies far from 0.
 *
 * @param loss half the mean deviance
 * @param gradient of the loss
 * @param shares those of the anchors of any condensed rows, in the {@link Blend} that it holds for
 * @param misclassified the rows whose own class is not the likeliest
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record LikelihoodValue(
    double[] point, double loss, double[] gradient, long misclassified, double[] shares) {}
