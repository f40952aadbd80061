package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FamiliesTest extends CommandLines {
  private static final String CLICKS =
      "fit @clicks.csv --formula click~x --family binomial --set method=newton";

  /** The odds are 1 to 3 at x = 0, and 3 to 1 at x = 1. */
  @BeforeEach
  void writeClicks() throws IOException {
    write("clicks.csv", "click,x\n1,0\n0,0\nfalse,0\n0,0\nTRUE,1\n1,1\n1,1\n0,1\n");
    write("new.csv", "x,o\n1,0\n");
  }

  @Test
  void predictionsComeOnEitherScale() {
    succeed(CLICKS + " --output @fit.json");
    succeed(CLICKS + " --output @fit.csv");
    assertThat(prediction("predict @fit.json @new.csv")).isCloseTo(0.75, within(1e-8));
    assertThat(prediction("predict @fit.csv @new.csv")).isCloseTo(0.75, within(1e-8));
    assertThat(prediction("predict @fit.json @new.csv --type link"))
        .isCloseTo(Math.log(3), within(1e-8));
  }

  @Test
  void aRateIsCountsOverExposuresAndANegativeCountIsRejected() throws IOException {
    write("counts.csv", "n,o\n3,%s\n9,%s\n-1,0\n2,365\n".formatted(Math.log(2), Math.log(4)));
    Result fit =
        succeed(
            "fit @counts.csv --formula n~1 --family poisson --offset o --set method=bfgs --output @fit.json");
    assertThat(String.join("\n", fit.err()))
        .contains("2 rows rejected", "counts.csv:4: 'n' is -1", "log of an exposure");
    assertThat(prediction("predict @fit.json @new.csv")).isCloseTo(2, within(1e-8));
  }

  @ParameterizedTest
  @CsvSource({"--positive left, 5, 0.4", "--positive LEFT --negative stayed, 4, 0.5"})
  void labelsNeedThePositiveOneNamed(String labels, long rows, double share) throws IOException {
    write("labels.csv", "y\nleft\nLeft\nstayed\nstayed\nunknown\n");
    PathRecord fit =
        succeed("fit @labels.csv --formula y~1 --family binomial --json " + labels).fits().get(0);
    assertThat(fit.getRows()).isEqualTo(rows);
    assertThat(fit.getPath().get(0).getIntercept())
        .isCloseTo(Math.log(share / (1 - share)), within(1e-8));
    assertThat(run("fit @labels.csv --formula y~1 --family binomial").err())
        .anyMatch(line -> line.contains("'positive'"));
  }

  /** The same eight trials as in clicks.csv, and a row with none. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "share~x --weight n",
        "cbind(hits,n-hits)~x",
        "cbind(hits*2,2*(n-hits))~x --weight 1/2"
      })
  void sharesAndCountsGiveTheFitOfTheirTrials(String model) throws IOException {
    write("shares.csv", "x,n,hits,share\n0,4,1,0.25\n1,4,3,0.75\n5,0,0,0\n");
    Point trials = succeed(CLICKS + " --json").fits().get(0).getPath().get(0);

    Result result =
        succeed(
            "fit @shares.csv --family binomial --set method=newton --output @fit.json --json --formula "
                + model);

    assertThat(result.err()).noneMatch(line -> line.contains("warning"));
    Point point = SavedFits.read(folder.resolve("fit.json")).get(0).getPath().get(0);
    assertThat(point.getCoefficients().get("x")).isCloseTo(Math.log(9), within(1e-8));
    assertThat(point.getStdErrors().get("x"))
        .isCloseTo(trials.getStdErrors().get("x"), within(1e-8));
    assertThat(prediction("predict @fit.json @new.csv")).isCloseTo(0.75, within(1e-8));
  }

  @Test
  void countsImplyThatTheirTrialsAreTheSampleSize() throws IOException {
    write("counts.csv", "x,hits,misses\n0,100,900\n1,150,850\n2,200,800\n");

    PathRecord fit =
        succeed("fit @counts.csv --formula cbind(hits,misses)~. --family binomial --json")
            .fits()
            .get(0);

    assertThat(fit.getFormula()).isEqualTo("cbind(hits,misses) ~ x");
    assertThat(fit.getExtensions()).containsEntry("effective_rows", "3000.0");
    assertThat(fit.getPath().get(fit.getSelected()).getCoefficients()).containsKey("x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a~1              | 'a' is 0.5, not 0 or 1; a share needs its trials as 'weight'
          b~1 --weight n   | 'b' is 7, not 0 or 1, nor a share between them; counts go in cbind(
          cbind(b,n-b)~1   | 'n-b' is -3, and a count cannot be negative
          cbind(n,gap)~1   | 'gap' is missing
          """)
  void aTargetThatIsNoShareOfTrialsLosesItsRow(String model, String cause) throws IOException {
    write("odd.csv", "a,b,n,gap\n0,0,4,1\n1,1,4,1\n0.5,7,4,\n");

    Result result = succeed("fit @odd.csv --family binomial --json --formula " + model);

    assertThat(result.fits().get(0).getRows()).isEqualTo(2);
    assertThat(result.err()).anyMatch(line -> line.contains("odd.csv:4: " + cause));
  }

  @Test
  void countsNeedTheBinomialFamily() {
    assertRefused("fit @clicks.csv --formula cbind(click,x)~1", 2, "needs 'family: binomial'");
    assertRefused("fit @clicks.csv --formula cbind(a,b,c)~1", 2, "several targets are a + b + c");
  }

  @Test
  void theTraceGoesToStderrAndTheTableHasZ() {
    Result result = succeed(CLICKS + " --trace");
    assertThat(result.err().get(1)).containsSubsequence("objective", "gradient", "step", "seconds");
    assertThat(result.err().get(2)).contains(" 0.69314718055994");
    assertThat(String.join("\n", result.out()))
        .containsPattern("std error +z +p")
        .containsPattern("\\(intercept\\) +-1.09861 +1.1547");
  }

  @Test
  void gammaHasTTestsAndCoxHasNoIntercept() throws IOException {
    write("times.csv", "t,dead,x\n1,1,1\n2,1,0\n3,1,1\n6,0,0\n");
    String fit = "fit @times.csv --set method=newton --output @fit.csv --formula ";
    assertThat(String.join("\n", succeed(fit + "t~x --family gamma").out()))
        .containsPattern("std error +t +p");
    assertThat(prediction("predict @fit.csv @new.csv")).isCloseTo(2, within(1e-8));
    assertThat(String.join("\n", succeed(fit + "Surv(t,dead)~x --family cox").out()))
        .containsPattern("hazard ratio +std error +z +p")
        .doesNotContain("intercept");
    // The partial likelihood is r / (2r + 2) / (r + 2) * r / (r + 1), which peaks where r * r = r +
    // 4.
    assertThat(prediction("predict @fit.csv @new.csv"))
        .isCloseTo((1 + Math.sqrt(17)) / 2, within(1e-7));
  }

  @Test
  void whatOnlyAGaussianModelCanDoIsRefused() {
    assertRefused(CLICKS + " --save-stats @sums.json", 2, "no statistics can stand for");
    assertRefused(CLICKS + " --set method=ols", 2, "use 'newton'");
    assertRefused("fit @clicks.csv --formula click+x~1 --family poisson", 2, "one target");
    assertRefused(
        "fit @clicks.csv --formula click~x --positive yes", 2, "needs 'family: binomial'");
  }

  private double prediction(String command) {
    return Double.parseDouble(succeed(command).out().get(1));
  }
}
