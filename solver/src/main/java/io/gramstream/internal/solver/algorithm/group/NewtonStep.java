package io.gramstream.internal.solver.algorithm.group;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.ElasticNet;
import io.gramstream.internal.solver.problem.CorrelationUpdater;
import io.gramstream.internal.solver.problem.RoundingError;
import java.util.Arrays;

/** A line search along a {@link NewtonDirection}, which never raises the objective. */
final class NewtonStep {
  private static final int MAX_HALVINGS = 60;

  /** The norm has its kink at 0, so a step that cannot end there stays this far along. */
  private static final double SHORT_OF_ZERO = 0.9;

  private final GroupIterate iterate;
  private final ElasticNet net;
  private final int[] features;
  private final double[][] step;
  private final boolean isIndefinite;

  // By position in the features: the fraction of the step at which it stops, and its value there.
  private final double[] stops;
  private final double[] ends;

  NewtonStep(GroupIterate iterate, SupportFactor factor) {
    this.iterate = iterate;
    net = iterate.penalty.net();
    NewtonDirection direction = new NewtonDirection(iterate, factor);
    features = direction.features;
    step = direction.step();
    isIndefinite = direction.isIndefinite;
    stops = new double[features.length];
    ends = new double[features.length];
    for (int k = 0; k < features.length; k++) {
      int j = features[k];
      double bound = step[0][k] > 0 ? net.upper(j) : net.lower(j);
      double toBound = Math.abs((bound - iterate.coefficients[0][j]) / step[0][k]);
      double toZero = direction.stepToZero(iterate.penalty.groupOf(j), step);
      stops[k] = Math.min(toBound, toZero);
      ends[k] = toBound < toZero ? bound : 0;
    }
  }

  /** Moves the iterate; returns whether a coefficient reached 0 or a bound, and so left. */
  boolean take() {
    double nearest = Arrays.stream(stops).min().orElse(1);
    double fraction = isIndefinite ? extrapolate(nearest) : 1;
    if (nearest <= fraction && (tryStep(fraction) || tryStep(nearest))) {
      return true;
    }
    fraction = nearest <= fraction ? SHORT_OF_ZERO * nearest : fraction;
    for (int halvings = 0; halvings < MAX_HALVINGS && !tryStep(fraction); halvings++) {
      fraction /= 2;
    }
    return false;
  }

  /** Doubles the step while that pays, since it is short near a saddle point. */
  private double extrapolate(double limit) {
    double fraction = 1;
    double change = excess(pointAt(fraction));
    for (int doublings = 0; doublings < MAX_HALVINGS && fraction < limit; doublings++) {
      double longer = Math.min(2 * fraction, limit);
      double further = excess(pointAt(longer));
      if (!(further < change)) {
        break;
      }
      fraction = longer;
      change = further;
    }
    return fraction;
  }

  /** Takes a fraction of the step, unless the objective rises. */
  private boolean tryStep(double fraction) {
    double[][] point = pointAt(fraction);
    boolean downhill = excess(point) <= 0;
    if (downhill) {
      iterate.setCoefficients(point);
    }
    return downhill;
  }

  private double[][] pointAt(double fraction) {
    double[][] point = iterate.copy();
    for (int t = 0; t < iterate.targets; t++) {
      for (int k = 0; k < features.length; k++) {
        int j = features[k];
        point[t][j] =
            stops[k] <= fraction ? ends[k] : net.clamp(j, point[t][j] + fraction * step[t][k]);
      }
    }
    return point;
  }

  /** The rise of the objective on the way to a point, less the rounding error of the gradient. */
  private double excess(double[][] point) {
    double change = iterate.penalty.change(iterate.coefficients, point);
    for (int t = 0; t < iterate.targets; t++) {
      double[] move = point[t].clone();
      Vectors.axpy(-1, iterate.coefficients[t], move);
      CorrelationUpdater shift = iterate.problem.design().updater(new double[iterate.size]);
      shift.moveAll(move);
      for (int j : features) {
        change -= move[j] * (iterate.correlations[t][j] + shift.correlation(j) / 2);
      }
      change -= iterate.noise(t) * RoundingError.l1Norm(move);
    }
    return change;
  }
}
