package io.gramstream.path;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The fit at one lambda. Immutable. No figure is NaN or infinite: one that is undefined, or that
 * the method does not give, is empty. Only this library implements it, and a later release may add
 * methods.
 */
public interface PathPoint {
  /** The intercept's key in {@link #stdErrors}, {@link #tValues} and {@link #pValues}. */
  String INTERCEPT = "(intercept)";

  /** The weight of the penalty. */
  double lambda();

  /** The intercept; 0 in a model without one. */
  double intercept();

  /** The non-zero coefficients on the original scale, in feature order. Built on each call. */
  Map<String, Double> coefficients();

  /** A new array with the coefficient of every feature of the path, zeros included. */
  double[] coefficientArray();

  /**
   * The degrees of freedom: the non-zero coefficients, or for LARS the features that moved on the
   * step that ends here, plus 1 for an intercept.
   */
  int df();

  /** The largest violation of the optimality conditions, in standard deviations of the target. */
  double kkt();

  /**
   * Whether {@link #kkt} is within {@link RegressionPath#tolerance}, in every feature's own scale.
   */
  boolean converged();

  /** The sweeps and linear solves spent on this point. */
  int iterations();

  /** The weighted residual sum of squares. */
  OptionalDouble deviance();

  /** The share of the null model's deviance that this point explains. */
  OptionalDouble devianceExplained();

  /** Akaike's information criterion, n log(deviance / weight) + 2 df. */
  OptionalDouble aic();

  /** The Bayesian information criterion, n log(deviance / weight) + df log n. */
  OptionalDouble bic();

  /** Mallows' Cp, with the path's {@linkplain RegressionPath#noiseVariance noise variance}. */
  OptionalDouble cp();

  /** With folds: their mean squared error when left out, averaged by fold weight. */
  OptionalDouble cvError();

  /** With folds: the standard error of {@link #cvError}. */
  OptionalDouble cvSe();

  /** The L1 norm of the coefficients of features scaled to unit length. */
  OptionalDouble l1Norm();

  /** LARS: the largest product of the residual with a feature scaled to unit length. */
  OptionalDouble correlation();

  /** LARS: how far the fitted values moved on the step that ends here. */
  OptionalDouble stepSize();

  /** LARS: the features that joined the active set for the step that ends here. */
  List<String> entered();

  /** LARS: the features that left the active set before the step that ends here. */
  List<String> left();

  /** With {@code relax}: the unpenalised fit on the features that have a coefficient here. */
  Optional<RelaxedFit> relaxed();

  /** Unpenalised fits: standard errors by feature, and the intercept's under {@link #INTERCEPT}. */
  Map<String, Double> stdErrors();

  /** Unpenalised fits: each estimate over its standard error, keyed as {@link #stdErrors}. */
  Map<String, Double> tValues();

  /** Unpenalised fits: the two-sided p value of each t value, keyed as {@link #stdErrors}. */
  Map<String, Double> pValues();
}
