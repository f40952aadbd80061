package io.gramstream.internal.solver.result;

import io.gramstream.path.Criterion;
import java.util.List;

/**
 * The information criteria of a path's points. A score is NaN where the point leaves no residual
 * degrees of freedom or the noise cannot be estimated, and −∞ where fewer coefficients than rows
 * fit exactly: neither can be reported, but the second is as good as a fit gets.
 */
public final class InformationCriteria {
  /** What the criteria need of a point. */
  record PointFit(double lambda, double deviance, int df) {}

  private final List<PointFit> fits;
  private final double rows;
  private final double weight;
  final PointFit leastPenalised;

  /** σ² at the least penalised point; NaN if that leaves no residual degrees of freedom. */
  final double noiseVariance;

  InformationCriteria(List<PointFit> fits, long rows, double weight) {
    this.fits = fits;
    this.rows = (double) rows;
    this.weight = weight;
    PointFit leastLambda = fits.get(0);
    for (PointFit fit : fits) {
      leastLambda = fit.lambda() <= leastLambda.lambda() ? fit : leastLambda;
    }
    leastPenalised = leastLambda;
    noiseVariance =
        leastPenalised.df() < rows
            ? leastPenalised.deviance() / (this.rows - leastPenalised.df())
            : Double.NaN;
  }

  /** Mallows' Cp of any fit. */
  double cp(double deviance, int df) {
    return noiseVariance > 0 ? deviance / noiseVariance - rows + 2.0 * df : Double.NaN;
  }

  /** The AIC, BIC or Cp of each point; the least is the best. */
  double[] of(Criterion criterion) {
    if (criterion == Criterion.CP) {
      return fits.stream().mapToDouble(fit -> cp(fit.deviance(), fit.df())).toArray();
    }
    double perDf = criterion == Criterion.AIC ? 2 : Math.log(rows);
    return fits.stream().mapToDouble(fit -> logLikelihoodTerm(fit) + perDf * fit.df()).toArray();
  }

  /** The index of the first least score, or −1 if all are NaN. */
  public static int argMin(double[] scores) {
    int best = -1;
    for (int k = 0; k < scores.length; k++) {
      if (best < 0 ? !Double.isNaN(scores[k]) : scores[k] < scores[best]) {
        best = k;
      }
    }
    return best;
  }

  private double logLikelihoodTerm(PointFit fit) {
    return fit.df() < rows ? rows * Math.log(fit.deviance() / weight) : Double.NaN;
  }
}
