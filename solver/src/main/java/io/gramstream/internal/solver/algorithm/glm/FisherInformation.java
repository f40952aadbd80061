package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.algorithm.ols.AliasedWarning;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The information at a point, factored over the coordinates that are no combination of earlier
 * ones. It gives Newton's step, and the standard errors. A multinomial model's last class stays at
 * 0.
 */
final class FisherInformation {
  private final Likelihood likelihood;
  private final LikelihoodValue at;

  /** The coordinate of each of the design's features. */
  private final int[] free;

  private final StandardizedDesign design;
  private final ActiveSet kept;

  /** The observed information, or the expected, which differ if the link is not canonical. */
  FisherInformation(
      Likelihood likelihood, List<String> features, LikelihoodValue at, boolean expected) {
    if (likelihood.size >= Likelihood.MAX_MATRIX_WIDTH) {
      throw new FitOptionException(
          "method",
          "'method' is 'newton', whose matrix can have under %s features, and there are %s; 'bfgs' needs none"
              .formatted(Likelihood.MAX_MATRIX_WIDTH, likelihood.size));
    }
    this.likelihood = likelihood;
    this.at = at;
    Coordinates coordinates = likelihood.coordinates;
    int movingClasses =
        likelihood.glmData.family() == Family.MULTINOMIAL ? coordinates.classes() - 1 : 1;
    // Intercepts come first, so that a feature is the one that is aliased with them.
    free =
        IntStream.range(0, likelihood.size)
            .filter(c -> coordinates.classOf(c) < movingClasses)
            .filter(c -> coordinates.feature(c) >= 0 || likelihood.hasIntercepts)
            .boxed()
            .sorted(Comparator.comparing(c -> coordinates.feature(c) >= 0))
            .mapToInt(Integer::intValue)
            .toArray();
    List<String> names = coordinates.names(features);
    design =
        StandardizedDesign.ofMoments(
            Dataset.of(
                IntStream.of(free).mapToObj(names::get).toList(),
                List.of("z"),
                likelihood.intercept,
                workingMoments(expected)));
    kept = ActiveSet.independent(design, j -> true);
  }

  /** The end of Newton's step. An aliased feature stays where it is. */
  double[] step() {
    int size = likelihood.size;
    double[] gradient = at.gradient();
    double ratio = likelihood.summaries.weight() / design.weight();
    double[] scaled =
        kept.solveByFeature(j -> (gradient[free[j]] - shift(j) * gradient[size]) / design.scale(j));
    double[] point = at.point().clone();
    point[size] -= ratio * gradient[size];
    for (int j : kept.members()) {
      double move = -ratio * scaled[j] / design.scale(j);
      point[free[j]] += move;
      point[size] -= move * shift(j);
    }
    return point;
  }

  /** The number of estimates. */
  int rank() {
    return kept.size() + (likelihood.intercept ? 1 : 0);
  }

  /**
   * The standard errors at a dispersion of 1, of one class's coefficients and then its intercept;
   * NaN for one that is not estimated. Multinomial ones are of differences from the classes' mean.
   */
  double[] standardErrors(int klass) {
    Coordinates coordinates = likelihood.coordinates;
    int classes = coordinates.classes();
    IntToDoubleFunction contrast =
        c -> classes == 1 ? 1 : (coordinates.classOf(c) == klass ? 1 : 0) - 1.0 / classes;
    double[] errors = new double[coordinates.features() + 1];
    Arrays.setAll(
        errors, j -> error(c -> coordinates.feature(c) == j ? contrast.applyAsDouble(c) : 0, 0));
    double[] centres = likelihood.rows.centres();
    errors[coordinates.features()] =
        likelihood.hasIntercepts
            ? error(
                c ->
                    contrast.applyAsDouble(c)
                        * (coordinates.feature(c) < 0 ? 1 : -centres[coordinates.feature(c)]),
                likelihood.intercept ? 1 : 0)
            : Double.NaN;
    return errors;
  }

  /** The features that are aliased, in any class. */
  Optional<String> aliases(List<String> features) {
    return AliasedWarning.warning(
        IntStream.range(0, free.length)
            .filter(j -> !kept.contains(j))
            .map(j -> likelihood.coordinates.feature(free[j]))
            .filter(feature -> feature >= 0)
            .distinct()
            .mapToObj(features::get)
            .toList(),
        likelihood.hasIntercepts);
  }

  private Moments workingMoments(boolean expected) {
    int[] rising = IntStream.of(free).sorted().toArray();
    Moments working =
        expected ? likelihood.expectedMoments(at, rising) : likelihood.workingMoments(at, rising);
    if (Arrays.equals(rising, free)) {
      return working;
    }
    int[] to = new int[1 + free.length];
    for (int j = 0; j < free.length; j++) {
      to[1 + Arrays.binarySearch(rising, free[j])] = 1 + j;
    }
    Moments reordered = new Moments(to.length);
    reordered.combine(working, to, 1);
    return reordered;
  }

  /** Centring on the working means decouples the intercept's equation from the others. */
  private double shift(int j) {
    return design.centre(j) - likelihood.centre(free[j]);
  }

  /** The standard error of a combination of the coordinates and of the solvers' intercept. */
  private double error(IntToDoubleFunction byCoordinate, double ofIntercept) {
    double[] packed =
        IntStream.of(kept.members())
            .mapToDouble(
                j ->
                    (byCoordinate.applyAsDouble(free[j]) - ofIntercept * shift(j))
                        / design.scale(j))
            .toArray();
    double[] solved = packed.clone();
    kept.solve(solved);
    double variance = ofIntercept * ofIntercept + Vectors.dot(packed, solved);
    return variance > 0 ? Math.sqrt(variance / design.weight()) : Double.NaN;
  }
}
