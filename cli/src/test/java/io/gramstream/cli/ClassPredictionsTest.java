package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.client.FittedModel;
import io.gramstream.internal.cli.output.SavedFits;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the commands make of a multinomial fit's records. */
class ClassPredictionsTest extends CommandLines {
  private static final String FIT = "fit @rows.csv --formula y~x --family multinomial ";

  /** At x = 1 the classes' shares are 1, 2 and 5 eighths. Group h has no row of the class c. */
  @BeforeEach
  void writeRows() throws IOException {
    String one = "=<a>,1,g\n" + "b,1,h\n".repeat(2) + "c,1,g\n".repeat(5);
    String zero = "=<a>,0,h\n".repeat(4) + "b,0,g\n".repeat(3) + "c,0,g\n";
    write("rows.csv", "y,x,shop\n" + (one + zero).repeat(5));
    write("new.csv", "x,shop\n1,h\n,h\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"json", "csv", "avro"})
  void aSaturatedFitPredictsTheSharesOfItsRows(String format) {
    succeed(FIT + "--set method=newton --output @fit." + format);
    List<String> out = succeed("predict @fit." + format + " @new.csv").out();
    assertThat(out.get(0)).isEqualTo("predicted_y,predicted_y==<a>,predicted_y=b,predicted_y=c");
    assertThat(out.get(1)).startsWith("c,");
    assertThat(numbers(out.get(1))).containsExactly(new double[] {.125, .25, .625}, within(1e-8));
    assertThat(out.get(2)).isEqualTo(",,,");
    String one = succeed("predict @fit." + format + " @new.csv --target y=b").out().get(1);
    assertThat(Double.parseDouble(one)).isCloseTo(.25, within(1e-8));
    double[] links =
        numbers(succeed("predict @fit." + format + " @new.csv --type link").out().get(1));
    assertThat(links[2] - links[0]).isCloseTo(Math.log(5), within(1e-7));
  }

  /** The lasso leaves x out of one class, and the refit does not. */
  @ParameterizedTest
  @ValueSource(strings = {"json", "csv"})
  void theRefitOfASaturatedFitPredictsTheSharesToo(String format) {
    succeed(FIT + "--set relax=true --set lambda=[0.1,0.01] --output @fit." + format);
    String line =
        succeed("predict @fit." + format + " @new.csv --relaxed --lambda 0.05").out().get(1);
    assertThat(numbers(line)).containsExactly(new double[] {.125, .25, .625}, within(1e-7));
  }

  @Test
  void theClientPredictsFromSavedPaths() {
    succeed(FIT + "--set method=newton --output @fit.json");
    FittedModel fit =
        FittedModel.ofClasses(
            SavedFits.read(folder.resolve("fit.json")).stream().map(FittedModel::ofPath).toList());
    assertThat(fit.probabilities(Map.of("x", 0)).get("b")).isCloseTo(.375, within(1e-8));
  }

  @Test
  void aNormIsThatOfAllClassesTogether() throws IOException {
    succeed(FIT + "--output @fit.json");
    write("ends.csv", "x\n0\n1\n");
    List<String> out =
        succeed("predict @fit.json @ends.csv --type link --l1-norm 1 --scale original").out();
    double norm = 0;
    for (int k = 0; k < 3; k++) {
      norm += Math.abs(numbers(out.get(2))[k] - numbers(out.get(1))[k]);
    }
    assertThat(norm).isCloseTo(1, within(1e-9));
  }

  @Test
  void aClassThatAGroupLacksHasNoChanceThere() {
    succeed(FIT + "--group-by shop --output @fit.json");
    assertThat(succeed("predict @fit.json @new.csv").out().get(1)).startsWith("b,").endsWith(",0");
    assertThat(succeed("predict @fit.json @new.csv --target y=c").out().get(1)).isEqualTo("0");
  }

  @Test
  void aFileThatLacksAClassIsRefused() throws IOException {
    List<String> records = succeed(FIT + "--json").out();
    write("cut.json", String.join("\n", records.subList(0, 2)));
    assertRefused("predict @cut.json @new.csv", 1, "without all the other classes");
  }

  @Test
  void itIsReportedAndDrawnAsOneModel() {
    Result result = succeed(FIT + "--set max_iterations=1 --output @fit.json");
    assertThat(result.out()).filteredOn(line -> line.contains("80 rows, 3 classes")).hasSize(1);
    assertThat(result.out()).anyMatch(line -> line.matches("feature +=<a> +b +c"));
    assertThat(result.err()).isNotEmpty().doesNotHaveDuplicates().noneMatch(e -> e.contains("y="));
    assertThat(String.join("", succeed("plot @fit.json").out())).contains("=&lt;a&gt;: x", "c: x");
    assertThat(String.join("", succeed("plot @fit.json --target y=c").out())).doesNotContain(": x");
  }

  private static double[] numbers(String line) {
    return Arrays.stream(line.split(",")).skip(1).mapToDouble(Double::parseDouble).toArray();
  }
}
