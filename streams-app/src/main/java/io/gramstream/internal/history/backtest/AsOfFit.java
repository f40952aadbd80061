package io.gramstream.internal.history.backtest;

import io.gramstream.schemas.PathRecord;
import java.util.List;

/**
 * One group's fit as of one date of a backtest.
 *
 * @param byTarget for each target, its record under each half-life
 * @param nextWeight the sum of the undecayed weights in the period that followed
 */
public record AsOfFit(List<List<PathRecord>> byTarget, double nextWeight) {}
