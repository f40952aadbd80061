package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.ols.AliasedWarning;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.PathPoint;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The Fisher information at a point, factored over the features that are no combination of earlier
 * ones. It gives Newton's step, and the standard errors.
 */
final class FisherInformation {
  private final Likelihood likelihood;
  private final StandardizedDesign design;
  private final ActiveSet kept;

  FisherInformation(Likelihood likelihood, List<String> names, double[] point) {
    if (names.size() >= Likelihood.MAX_MATRIX_WIDTH) {
      throw new FitOptionException(
          "method",
          "'method' is 'newton', whose matrix can have under %s features, and there are %s; 'bfgs' needs none"
              .formatted(Likelihood.MAX_MATRIX_WIDTH, names.size()));
    }
    this.likelihood = likelihood;
    Moments working = likelihood.workingMoments(point, IntStream.range(0, names.size()).toArray());
    design =
        StandardizedDesign.ofMoments(
            Dataset.of(names, List.of("z"), likelihood.intercept, working));
    kept = ActiveSet.independent(design, j -> true);
  }

  /** The end of Newton's step. An aliased feature stays where it is. */
  double[] step(LikelihoodValue current) {
    int size = likelihood.size;
    double[] gradient = current.gradient();
    double ratio = likelihood.summaries.weight() / design.weight();
    // Centring on the working means decouples the intercept's equation from the others.
    IntToDoubleFunction shift = j -> design.centre(j) - likelihood.centre(j);
    double[] scaled =
        kept.solveByFeature(
            j -> (gradient[j] - shift.applyAsDouble(j) * gradient[size]) / design.scale(j));
    double[] point = current.point().clone();
    point[size] -= ratio * gradient[size];
    for (int j : kept.members()) {
      double move = -ratio * scaled[j] / design.scale(j);
      point[j] += move;
      point[size] -= move * shift.applyAsDouble(j);
    }
    return point;
  }

  /** The standard error of each estimate, by name, the intercept's first. */
  Map<String, Double> standardErrors(double deviance) {
    long residualDf = likelihood.summaries.rows() - kept.size() - (likelihood.intercept ? 1 : 0);
    double precision =
        design.weight() / (likelihood.loss.hasDispersion() ? deviance / (double) residualDf : 1);
    Map<String, Double> errors = new LinkedHashMap<>();
    if (likelihood.intercept) {
      double variance = 1 + inverseForm(j -> design.centre(j) / design.scale(j));
      errors.put(PathPoint.INTERCEPT, Math.sqrt(variance / precision));
    }
    for (int feature : kept.members()) {
      double variance = inverseForm(j -> j == feature ? 1 : 0);
      errors.put(
          design.features().get(feature), Math.sqrt(variance / precision) / design.scale(feature));
    }
    return errors;
  }

  Optional<String> aliases() {
    return AliasedWarning.warning(design, kept);
  }

  private double inverseForm(IntToDoubleFunction byFeature) {
    double[] packed = IntStream.of(kept.members()).mapToDouble(byFeature).toArray();
    double[] solved = packed.clone();
    kept.solve(solved);
    return Vectors.dot(packed, solved);
  }
}
