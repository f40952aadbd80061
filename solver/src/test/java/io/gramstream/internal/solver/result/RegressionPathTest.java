package io.gramstream.internal.solver.result;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.entry;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Paths made through the builders, as from a stored record. */
class RegressionPathTest {
  private static final List<String> NAMES = List.of("a", "b");

  @Test
  void lambdasInAnyOrderAreReadByFallingLambda() {
    RegressionPath path = path(point(2, 4, 0), point(0, 6, 2), point(4, 0, 0), point(2, 4, 0));

    assertThat(path.atLambda(3).coefficients()).containsExactly(entry("a", 2.0));
    assertThat(path.atLambda(3).intercept()).isEqualTo(30);
    assertThat(path.atLambda(1).coefficientArray()).containsExactly(5, 1);
    assertThat(path.atLambda(1).df()).isEqualTo(3);
    assertThat(path.atLambda(1).deviance()).isEmpty();
    assertThat(path.atLambda(2)).isSameAs(path.points().get(0));
    assertThat(path.atFraction(0.75, Scale.ORIGINAL).lambda()).isEqualTo(1);
  }

  @Test
  void beyondAnEndIsThatEnd() {
    RegressionPath path = path(point(4, 1, 0), point(2, 4, 1));

    assertThat(path.atLambda(9).lambda()).isEqualTo(4);
    assertThat(path.atLambda(0).lambda()).isEqualTo(2);
    assertThat(path.atL1Norm(0, Scale.ORIGINAL).lambda()).isEqualTo(4);
    assertThat(path.atL1Norm(1e300, Scale.ORIGINAL).lambda()).isEqualTo(2);
    assertThat(path(point(3, 1, 1)).atFraction(0.5, Scale.ORIGINAL).lambda()).isEqualTo(3);
  }

  @Test
  void normThatFallsAndRisesIsReadWhereItIsFirstReached() {
    RegressionPath path = path(point(8, 0, 0), point(4, 4, 0), point(0, -4, 0));

    assertThat(path.atL1Norm(2, Scale.ORIGINAL).lambda()).isEqualTo(6);
    assertThat(path.atFraction(1, Scale.ORIGINAL).lambda()).isEqualTo(0);
    RegressionPath crossing = path(point(4, 4, 0), point(0, -4, 0));
    assertThat(crossing.atL1Norm(2, Scale.ORIGINAL).lambda()).isEqualTo(3);
    assertThat(crossing.atL1Norm(0, Scale.ORIGINAL).coefficients()).isEmpty();
  }

  @Test
  void normalisedScaleTakesLengthsOrElseThePointsNorms() {
    RegressionPath bare = path(point(4, 0, 0), point(0, 1, -2));
    RegressionPath measured = PathBuilder.from(bare).featureLengths(new double[] {10, 3}).build();
    RegressionPath normed =
        path(
            PointBuilder.from(point(4, 0, 0)).l1Norm(0).build(),
            PointBuilder.from(point(0, 1, -2)).l1Norm(16).build());

    assertThat(measured.coefficients(measured.atL1Norm(8), Scale.NORMALIZED))
        .containsExactly(entry("a", 5.0), entry("b", -3.0));
    assertThat(normed.atL1Norm(8).coefficientArray()).containsExactly(0.5, -1);
    assertThatIllegalStateException().isThrownBy(() -> bare.atL1Norm(8));
    assertThatIllegalStateException()
        .isThrownBy(() -> normed.coefficients(normed.selectedPoint(), Scale.NORMALIZED));
  }

  @Test
  void senselessPlacesAndPartsAreRefused() {
    RegressionPath path = path(point(4, 0, 0), point(0, 1, 2));
    PathPoint other = PointBuilder.of(1, List.of("a", "c"), new double[2]).build();

    assertThatIllegalArgumentException().isThrownBy(() -> path.atLambda(-1));
    assertThatIllegalArgumentException().isThrownBy(() -> path.atL1Norm(Double.NaN));
    assertThatIllegalArgumentException().isThrownBy(() -> path.atFraction(1.5));
    assertThatIllegalArgumentException().isThrownBy(() -> path(point(4, 0, 0), other));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PathBuilder.from(path).featureLengths(new double[3]).build());
  }

  @Test
  void builderCopiesEverythingAndLeavesThePointAlone() {
    PointBuilder builder =
        PointBuilder.from(point(1, 2, 0))
            .cvError(3)
            .entered(List.of("a"))
            .relaxed(SparseRefit.of(1, NAMES, new double[] {5, 0}))
            .stdErrors(Map.of("a", 0.5, "b", Double.NaN));
    PathPoint point = builder.build();
    builder.cvError(4);

    assertThat(point.cvError()).hasValue(3);
    assertThat(point.stdErrors()).containsExactly(entry("a", 0.5));
    assertThat(PointBuilder.from(point).build()).usingRecursiveComparison().isEqualTo(point);
    assertThat(path(point(3, 0, 0), point).atLambda(2).relaxed().orElseThrow().coefficients())
        .containsExactly(entry("a", 5.0));
  }

  @Test
  void pointsOfAWidePathHoldOneListOfNames() {
    List<String> names = List.copyOf(IntStream.range(0, 100_000).mapToObj(j -> "x" + j).toList());
    double[] coefficients = new double[names.size()];
    List<PathPoint> points = new ArrayList<>();
    for (int k = 0; k < 100; k++) {
      coefficients[1000 * k] = 1;
      points.add(PointBuilder.of(100 - k, names, coefficients).build());
    }
    points.add(PointBuilder.of(0, new ArrayList<>(names), coefficients).build());

    RegressionPath path = PathBuilder.of("y", "cd", points).build();
    assertThat(path.points()).allMatch(point -> SparsePoint.of(point).sparse().sharesNames(names));
    assertThat(path.atLambda(97.5).coefficients()).hasSize(4).containsEntry("x3000", 0.5);
  }

  private static PathPoint point(double lambda, double a, double b) {
    int df = 1 + (a == 0 ? 0 : 1) + (b == 0 ? 0 : 1);
    return PointBuilder.of(lambda, NAMES, new double[] {a, b})
        .intercept(10 * lambda)
        .df(df)
        .build();
  }

  private static RegressionPath path(PathPoint... points) {
    return PathBuilder.of("y", "cd", List.of(points)).build();
  }
}
