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
  record Fit(double lambda, double deviance, int df) {}

  private final List<Fit> fits;
  private final double rows;
  private final double weight;
  private final Fit fullest;
  private final double noiseVariance;

  InformationCriteria(List<Fit> fits, long rows, double weight) {
    this.fits = fits;
    this.rows = (double) rows;
    this.weight = weight;
    Fit least = fits.get(0);
    for (Fit fit : fits) {
      least = fit.lambda() <= least.lambda() ? fit : least;
    }
    fullest = least;
    noiseVariance =
        fullest.df() < rows ? fullest.deviance() / (this.rows - fullest.df()) : Double.NaN;
  }

  /** The least penalised point. */
  Fit fullest() {
    return fullest;
  }

  /** σ² at the least penalised point; NaN if that leaves no residual degrees of freedom. */
  double noiseVariance() {
    return noiseVariance;
  }

  /** Mallows' Cp of any fit. */
  double cp(double deviance, int df) {
    return noiseVariance > 0 ? deviance / noiseVariance - rows + 2.0 * df : Double.NaN;
  }

  /** The score of each point; the least is the best. */
  double[] of(Criterion criterion) {
    double[] scores = new double[fits.size()];
    double logRows = Math.log(rows);
    for (int k = 0; k < scores.length; k++) {
      Fit fit = fits.get(k);
      scores[k] =
          switch (criterion) {
            case AIC -> misfit(fit) + 2.0 * fit.df();
            case BIC, CV_MIN, CV_1SE -> misfit(fit) + logRows * fit.df();
            case CP -> cp(fit.deviance(), fit.df());
            case LAST -> -k;
          };
    }
    return scores;
  }

  /** The index of the first least score, or −1 if all are NaN. */
  public static int best(double[] scores) {
    int best = -1;
    for (int k = 0; k < scores.length; k++) {
      if (best < 0 ? !Double.isNaN(scores[k]) : scores[k] < scores[best]) {
        best = k;
      }
    }
    return best;
  }

  private double misfit(Fit fit) {
    return fit.df() < rows ? rows * Math.log(fit.deviance() / weight) : Double.NaN;
  }
}
