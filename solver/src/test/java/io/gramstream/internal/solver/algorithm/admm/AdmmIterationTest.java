package io.gramstream.internal.solver.algorithm.admm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.Regression;
import io.gramstream.internal.solver.algorithm.cd.CoordinateDescent;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The iteration by itself, since the polish that follows it would hide its faults. */
class AdmmIterationTest {
  @ParameterizedTest
  @CsvSource({"50, 1", "50, 2", "50, 19", "2, 40", "10, 40"})
  void oneFactorisationSolvesForEveryRho(int rows, int features) {
    StandardizedDesign design =
        StandardizedDesign.of(correlated(rows, features), FitOptions.defaults());
    ShiftedGram gram = new ShiftedGram(design);
    double[] b = new Random(1).doubles(features).toArray();
    for (double rho : new double[] {1e-4, 1, 1e4}) {
      double[] x = b.clone();
      gram.solve(rho, x);
      for (int j = 0; j < features; j++) {
        assertThat(Vectors.dot(design.gramRow(j), 0, x, 0, features) + rho * x[j])
            .isCloseTo(b[j], within(1e-9));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"100, 1, 0.05", "100, 1, 0.0001", "100, 0, 10", "20, 0.5, 0.02", "20, 1, 0.02"})
  void reachesTheOptimumUnaided(int rows, double alpha, double lambda) {
    Dataset data = correlated(rows, 30);
    FitOptions options = FitOptions.builder().alpha(alpha).lambda(lambda).upper(0.1).build();
    StandardizedDesign design = StandardizedDesign.of(data, options);
    FeaturePenalties penalties = FeaturePenalties.of(data.features(), design::deviation, options);
    LeastSquaresProblem problem =
        new LeastSquaresProblem(design, 0, options, penalties, CoordinateDescent::fitUnpenalised);
    AdmmIteration iteration = new AdmmIteration(problem);
    iteration.start(lambda, new double[problem.size()]);
    while (iteration.residual() > 1e-10 && iteration.iterations() < 1000) {
      iteration.iterate();
    }
    assertThat(problem.toOriginalScale(iteration.coefficients()))
        .containsExactly(
            Regression.fit(data, options).get(0).selectedPoint().coefficientArray(), within(1e-7));
  }

  private static Dataset correlated(int rows, int features) {
    Random random = new Random(rows);
    Moments moments = new Moments(1 + features);
    for (int i = 0; i < rows; i++) {
      double shared = 3 * random.nextGaussian();
      moments.accept(random.doubles(1 + features, shared - 2, shared + 2).toArray(), 1);
    }
    List<String> names = IntStream.range(0, features).mapToObj(j -> "x" + j).toList();
    return Dataset.of(names, List.of("y"), true, moments);
  }
}
