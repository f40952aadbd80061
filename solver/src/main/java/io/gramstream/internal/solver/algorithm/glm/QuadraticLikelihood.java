package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.data.Blend;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.data.QuadraticApproximation.Squares;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.moments.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The quadratic part of the deviance of {@link CondensedRows}, over some folds. */
final class QuadraticLikelihood {
  private final List<QuadraticApproximation> quadratics;
  private final Coordinates coordinates;
  private final double[] centres;
  private final Blend blend;
  private final double[] direction;
  private final long rows;

  QuadraticLikelihood(FoldRows own, Coordinates coordinates) {
    CondensedRows condensed = own.data().condensed();
    this.coordinates = coordinates;
    quadratics =
        Stream.concat(condensed.ofAll().stream(), condensed.sample().quadratics().stream())
            .filter(q -> own.folds().test(q.fold()))
            .toList();
    // A Cox row is expanded in its differences from its risk sets.
    centres =
        own.data().family() == Family.COX ? new double[coordinates.features()] : own.centres();
    blend = condensed.blend();
    direction = new double[coordinates.size() + 1];
    for (int k = 0; k < blend.direction().size(); k++) {
      System.arraycopy(
          blend.direction().get(k), 0, direction, coordinates.of(k, 0), coordinates.features());
    }
    rows =
        IntStream.range(0, condensed.totals().size())
            .filter(own.folds())
            .mapToLong(fold -> condensed.totals().get(fold).plain().count())
            .sum();
  }

  /** The number of condensed rows. */
  long rows() {
    return rows;
  }

  /** Whether this is one quadratic, with no negative term. */
  boolean isPlain() {
    return quadratics.stream()
        .allMatch(quadratic -> quadratic.anchor() == QuadraticApproximation.UNSAMPLED);
  }

  /** Adds a {@linkplain #isPlain plain} quadratic in one link to moments of z and some features. */
  void addTo(Moments sum, int[] features) {
    quadratics.forEach(quadratic -> quadratic.squares().forEach(own -> own.addTo(sum, features)));
  }

  /** The anchors' shares that suit a point. */
  double[] sharesAt(double[] point) {
    return blend.shares(Vectors.dot(point, direction));
  }

  /** Also adds the score vector to {@code scores}. */
  double deviance(double[] point, double[] shares, double[] scores) {
    double deviance = 0;
    for (QuadraticApproximation quadratic : quadratics) {
      double factor = factor(quadratic, shares);
      if (factor != 0) {
        deviance += factor * quadratic.constant();
        for (Squares squares : quadratic.squares()) {
          deviance += factor * sumOfSquares(squares, point, factor, scores);
        }
      }
    }
    return deviance;
  }

  void addHessian(double[] shares, Hessian sum) {
    int[] all = IntStream.range(0, coordinates.features()).toArray();
    for (QuadraticApproximation quadratic : quadratics) {
      double factor = factor(quadratic, shares);
      if (factor != 0) {
        quadratic.squares().forEach(squares -> sum.add(factor, squares, all, centres));
      }
    }
  }

  private static double factor(QuadraticApproximation quadratic, double[] shares) {
    int anchor = quadratic.anchor();
    return quadratic.multiplier()
        * (anchor == QuadraticApproximation.UNSAMPLED ? 1 : shares[anchor]);
  }

  /** Also adds a multiple of its score vector to {@code scores}. */
  private double sumOfSquares(Squares squares, double[] point, double factor, double[] scores) {
    int size = coordinates.features();
    double[] link = coordinates.ofClass(point, squares.first());
    if (squares.second() >= 0) {
      Vectors.axpy(-1, coordinates.ofClass(point, squares.second()), link);
    }
    Moments moments = squares.working();
    double[] withResidual = new double[size + 1];
    moments.comoments(0, withResidual);
    double[] row = new double[size + 1];
    double meanResidual = moments.mean(0) - link[size];
    for (int j = 0; j < size; j++) {
      if (link[j] != 0) {
        moments.comoments(j + 1, row);
        Vectors.axpy(-link[j], row, withResidual);
        meanResidual -= link[j] * (moments.mean(j + 1) - centres[j]);
      }
    }
    double sum = moments.weight() * meanResidual;
    Arrays.setAll(
        row, j -> j < size ? withResidual[j + 1] + sum * (moments.mean(j + 1) - centres[j]) : sum);
    coordinates.addToClass(factor, row, squares.first(), scores);
    if (squares.second() >= 0) {
      coordinates.addToClass(-factor, row, squares.second(), scores);
    }
    return withResidual[0] - Vectors.dot(link, 0, withResidual, 1, size) + sum * meanResidual;
  }
}
