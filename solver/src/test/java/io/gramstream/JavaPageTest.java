package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.moments.Moments;
import io.gramstream.path.CrossProducts;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Runs the examples of docs/java.md, and checks that the page shows this very code. */
class JavaPageTest {
  private final TwoTargetData sample = new TwoTargetData(400, 3, 8);
  private final double[][] x = sample.x;
  private final double[] y = sample.y[0];

  @Test
  void thePageShowsOnlyCodeThatRunsHere() throws IOException {
    String source = Files.readString(Path.of("src/test/java/io/gramstream/JavaPageTest.java"));
    List<String> examples =
        Pattern.compile("```java(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../docs/java.md")))
            .results()
            .map(match -> match.group(1).replaceAll("\\s", ""))
            .toList();
    assertThat(examples).hasSize(3).allMatch(source.replaceAll("\\s", "")::contains);
  }

  @Test
  void fromArrays() {
    double[][] newX = {{0, 0, 0}, {1, 0, 0}};

    Dataset data = Dataset.builder(x).target(y).folds(10).build();
    FitOptions options = FitOptions.builder().alpha(0.9).build();
    RegressionPath path = Regression.fit(data, options).get(0);
    PathPoint best = path.selectedPoint();
    double[] predicted = Regression.predict(best, newX);

    assertThat(best.coefficients()).containsKeys("x0", "x2");
    assertThat(predicted)
        .containsExactly(best.intercept(), best.intercept() + best.coefficientArray()[0]);
    assertThat(best.cvError().orElseThrow()).isCloseTo(4, within(1.0));
    assertThat(data.folds()).hasSize(10).allMatch(fold -> fold.count() == 40);
  }

  @Test
  void fromAStream() {
    List<double[]> rows =
        List.of(
            new double[] {8, 1, 2},
            new double[] {3, 2, 1},
            new double[] {7, 3, 3},
            new double[] {1, 6, 3});
    List<RegressionPath> previous = List.of();

    Moments moments = new Moments(3);
    for (double[] row : rows) {
      moments.accept(row, 1); // units, price, traffic; then the row's weight
    }
    Dataset data = Dataset.of(List.of("price", "traffic"), List.of("units"), true, moments);
    List<RegressionPath> paths = Regression.fit(data, FitOptions.defaults(), previous);

    assertThat(paths.get(0).atLambda(0).coefficientArray())
        .containsExactly(new double[] {-2, 3}, within(0.01));
  }

  @Test
  void fromCrossProducts() {
    CrossProducts sums =
        CrossProducts.builder(List.of("a", "b"), List.of("y"))
            .xtx(new double[][] {{4, 1}, {1, 3}})
            .xty(new double[][] {{2}, {1}})
            .yty(9)
            .n(20)
            .centered(true)
            .build();
    RegressionPath path = Regression.fit(Dataset.of(sums)).get(0);

    assertThat(path.atLambda(0).coefficientArray())
        .containsExactly(new double[] {5 / 11.0, 2 / 11.0}, within(1e-3));
  }

  @Test
  void takesTheOffsetFromTheTarget() {
    double[] offset = Arrays.stream(x).mapToDouble(row -> 5 * row[1]).toArray();
    FitOptions exact = FitOptions.builder().lambda(0).build();
    double[] expected =
        Regression.fit(rows().build(), exact).get(0).selectedPoint().coefficientArray();
    expected[1] -= 5;
    assertThat(
            Regression.fit(rows().offset(offset).build(), exact)
                .get(0)
                .selectedPoint()
                .coefficientArray())
        .containsExactly(expected, within(1e-10));
  }

  @Test
  void namesTheEntryAtFault() {
    PathPoint point = Regression.fit(rows().build()).get(0).selectedPoint();
    assertThatThrownBy(() -> Regression.predict(point, new double[1][2]))
        .hasMessage("x[0] has 2 values for 3 features");
    refused(Dataset.builder(x), "a dataset needs a target");
    refused(rows().offset(new double[2]), "offset has 2 values for 400 rows");
    refused(rows().folds(new int[400]), "folds[0] is 0, but must be from 1 to the number of rows");
    sample.weights[9] = -1;
    refused(rows().weights(sample.weights), "weights[9] is -1.0, but must be from 0 to 1e100");
    x[7] = new double[2];
    refused(rows(), "x[7] has 2 values for 3 features");
    x[5][1] = Double.NaN;
    refused(rows(), "x[5][1] ('x1') is NaN, but must be from -1e100 to 1e100");
    y[3] = Double.POSITIVE_INFINITY;
    refused(rows(), "target 'y'[3] is Infinity, but must be from -1e100 to 1e100");
  }

  private DatasetBuilder rows() {
    return Dataset.builder(x).target(y);
  }

  private static void refused(DatasetBuilder builder, String message) {
    assertThatThrownBy(builder::build)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage(message);
  }
}
