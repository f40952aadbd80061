package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.ols.StudentT;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.path.PathPoint;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Standard errors and tests of an unpenalised fit. A family with a dispersion has t tests, on the
 * expected information and Pearson's estimate, as R's {@code glm} has. The others have z tests.
 */
final class WaldTests {
  /** With this many degrees of freedom, Student's t is the normal distribution to ten digits. */
  private static final double NORMAL_DF = 1e12;

  final FisherInformation information;
  private final List<String> features;
  private final double residualDf;
  private final double dispersion;

  WaldTests(Likelihood fitted, List<String> features, LikelihoodValue at) {
    this.features = features;
    boolean dispersed = fitted.loss.hasDispersion();
    information = new FisherInformation(fitted, features, at, true);
    residualDf = dispersed ? (double) (fitted.summaries.rows() - information.rank()) : NORMAL_DF;
    dispersion = dispersed ? fitted.pearson(at.point()) / residualDf : 1;
  }

  /** Adds the tests of one class's coefficients, which its intercept follows. */
  void addTo(PointBuilder point, int klass, double[] estimates) {
    if (!(dispersion > 0 && Double.isFinite(dispersion))) {
      return;
    }
    double[] unitErrors = information.standardErrors(klass);
    Map<String, Double> errors = new LinkedHashMap<>();
    Map<String, Double> ratios = new LinkedHashMap<>();
    for (int k = 0; k <= features.size(); k++) {
      int j = k == 0 ? features.size() : k - 1;
      if (!Double.isNaN(unitErrors[j])) {
        String name = k == 0 ? PathPoint.INTERCEPT : features.get(j);
        double error = unitErrors[j] * Math.sqrt(dispersion);
        errors.put(name, error);
        ratios.put(name, estimates[j] / error);
      }
    }
    Map<String, Double> tails = new LinkedHashMap<>(ratios);
    tails.replaceAll((name, ratio) -> StudentT.twoSidedTail(ratio, residualDf));
    point.stdErrors(errors).tValues(ratios).pValues(tails);
  }
}
