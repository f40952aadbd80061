package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Limited-memory BFGS by the two-loop recursion (Nocedal, 1980), in units of each feature's scale.
 * A narrow model remembers as many steps as its whole inverse Hessian would hold numbers for, and a
 * wide one few.
 */
final class Bfgs implements LineSearchDescent.StepRule {
  private static final int WIDE = 500;
  private static final int WIDE_MEMORY = 20;

  /** A step, and the change of the gradient along it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record CurvaturePair(double[] step, double[] change, double curvature) {}

  private final double[] scales;
  private final int memory;
  private final Deque<CurvaturePair> newestFirst = new ArrayDeque<>();
  private @Nullable LikelihoodValue last;

  Bfgs(Likelihood likelihood) {
    int size = likelihood.size;
    scales =
        IntStream.rangeClosed(0, size)
            .mapToDouble(j -> j < size ? likelihood.scale(j) : 1)
            .toArray();
    memory = size > WIDE ? WIDE_MEMORY : WIDE_MEMORY + size;
  }

  @Override
  public double[] propose(PenalizedLikelihood objective, LikelihoodValue current) {
    if (last != null) {
      remember(last, current);
    }
    last = current;
    double[] move = vector(j -> current.gradient()[j] / scales[j]);
    Deque<Double> alphas = new ArrayDeque<>();
    for (CurvaturePair pair : newestFirst) {
      alphas.push(Vectors.dot(pair.step(), move) / pair.curvature());
      Vectors.axpy(-alphas.element(), pair.change(), move);
    }
    CurvaturePair newest = newestFirst.peek();
    double first =
        newest == null
            ? 1
                / Math.max(
                    Math.min(1, objective.likelihood().targetScale),
                    Math.sqrt(Vectors.dot(move, move)))
            : newest.curvature() / Vectors.dot(newest.change(), newest.change());
    Arrays.setAll(move, j -> first * move[j]);
    for (Iterator<CurvaturePair> oldestFirst = newestFirst.descendingIterator();
        oldestFirst.hasNext(); ) {
      CurvaturePair pair = oldestFirst.next();
      Vectors.axpy(
          alphas.pop() - Vectors.dot(pair.change(), move) / pair.curvature(), pair.step(), move);
    }
    return vector(j -> current.point()[j] - move[j] / scales[j]);
  }

  /** The gradient's norm does not fall monotonically. */
  @Override
  public int maxStalledIterations() {
    return 200;
  }

  private void remember(LikelihoodValue from, LikelihoodValue to) {
    double[] step = vector(j -> (to.point()[j] - from.point()[j]) * scales[j]);
    double[] change = vector(j -> (to.gradient()[j] - from.gradient()[j]) / scales[j]);
    double curvature = Vectors.dot(step, change);
    // The loss is convex, so only rounding fails this.
    if (curvature > 0) {
      newestFirst.push(new CurvaturePair(step, change, curvature));
    }
    if (newestFirst.size() > memory) {
      newestFirst.removeLast();
    }
  }

  /** A vector of these entries, with 0 for a constant feature. */
  private double[] vector(IntToDoubleFunction entry) {
    return IntStream.range(0, scales.length)
        .mapToDouble(j -> scales[j] == 0 ? 0 : entry.applyAsDouble(j))
        .toArray();
  }
}
