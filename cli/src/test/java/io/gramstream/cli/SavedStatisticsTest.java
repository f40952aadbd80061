package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavedStatisticsTest extends CommandLines {
  private static final String MODEL =
      " --formula y+z~a*factor(c)+b --weight w --offset o --folds 3 --fold f"
          + " --set nlambda=8 --set alpha=0.5";

  @BeforeEach
  void writeFiles() throws IOException {
    write("north.csv", rows(1, 60, "red", "violet"));
    write("south.csv", rows(2, 50, "blue", "red", "10", "9"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --set updates=naive", " --set exclude=[c] --set relax=true"})
  void solveRepeatsTheFit(String options) {
    Result fit = succeed("fit @north.csv --json --save-stats @n.json.gz" + MODEL + options);
    Result solve = succeed("solve @n.json.gz --json");
    assertSamePaths(solve.fits(), fit.fits());
    assertThat(solve.fits().get(0).getFormula()).isEqualTo(fit.fits().get(0).getFormula());
    assertThat(solve.fits().get(0).getOffset()).isEqualTo("o");
  }

  @Test
  void filesWithOtherLevelsMergeToTheFitOfAllRows() {
    succeed("fit @north.csv --save-stats @n.json --name north" + MODEL);
    succeed("fit @south.csv --save-stats @s.json --name south" + MODEL);
    List<PathRecord> all =
        succeed("fit @north.csv @south.csv --json --set alpha=0.5" + MODEL).fits();
    assertSamePaths(succeed("solve @n.json @s.json --json").fits(), all);
    assertSamePaths(succeed("solve @s.json @n.json --json").fits(), all);
  }

  @Test
  void setOverridesTheSavedKeysAndNullUnsetsOne() {
    succeed("fit @north.csv --formula y~a+b --set alpha=0.5 --save-stats @n.json");
    assertSamePaths(
        succeed("solve @n.json --json --set alpha=null --set method=ols").fits(),
        succeed("fit @north.csv --formula y~a+b --json --set method=ols").fits());
  }

  @Test
  void aFitThatFailsStillLeavesTheStatistics() {
    assertRefused("fit @north.csv --formula y~a --set exclude=[q] --save-stats @n.json", 2, "'q'");
    assertThat(succeed("solve @n.json --json --set exclude=null").fits().get(0).getRows())
        .isEqualTo(60);
  }

  @Test
  void otherModelsAreNotMerged() throws IOException {
    succeed("fit @north.csv --formula y~a --save-stats @n.json");
    succeed("fit @south.csv --formula y~b --save-stats @b.json");
    succeed("fit @south.csv --formula y~a --weight w --save-stats @w.json");
    write("bare.json", "{}");
    assertRefused("solve @n.json @b.json", 1, "its formula is 'y ~ b', but that of");
    assertRefused("solve @n.json @w.json", 1, "its weight is 'w'");
    assertRefused("solve @n.json @bare.json", 1, "do not go together");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "version":1   | "version":3     | format version 3
          "fold":1      | "fold":4        | models[0].groups[0].cells[0].fold is 4.0, not from 1 to 1
          "term":1      | "term":7        | not those of the model's formula
          "comoments":[ | "comoments":[-  | comoments[0] is -
          "means":[     | "means":[1,     | means has 5 elements
          "means":[     | "means":[NaN,   | means[0] is NaN
          """)
  void damageIsNamed(String right, String wrong, String words) throws IOException {
    succeed("fit @north.csv --formula y~a+factor(c) --save-stats @n.json");
    write("n.json", read("n.json").replace(right, wrong));
    assertRefused("solve @n.json", 1, words);
  }

  @Test
  void weightedStatisticsKeepTheirEffectiveRowsAndThoseOfVersionOneWarn() throws IOException {
    String model = " --formula y~a+b --weight w";
    succeed("fit @north.csv --save-stats @n.json" + model);
    succeed("fit @south.csv --save-stats @s.json" + model);
    PathRecord all = succeed("fit @north.csv @south.csv --json" + model).fits().get(0);

    PathRecord merged = succeed("solve @n.json @s.json --json").fits().get(0);
    assertThat(merged.getExtensions()).containsKey("effective_rows").isEqualTo(all.getExtensions());
    assertThat(merged.getWarnings()).isEmpty();

    write(
        "n.json",
        read("n.json")
            .replace("\"version\":2", "\"version\":1")
            .replaceAll("\"effective_n\":[^,]*,", ""));
    PathRecord old = succeed("solve @n.json --json").fits().get(0);
    assertThat(old.getExtensions()).containsEntry("effective_rows", "60.0");
    assertThat(old.getWarnings()).singleElement().asString().contains("counts rows", "0.1.0");
    assertThat(succeed("solve @n.json --set weight_type=frequency").err()).isEmpty();
  }

  @Test
  void versionOneStaysReadable() throws IOException {
    write(
        "v1.json",
        """
        {"format": "gramstream-statistics", "version": 1, "models": [{
          "model": {"name": "line", "formula": "y ~ x", "fit": {"method": "ols"}},
          "groups": [{"group": [], "cells": [{
            "fold": 1, "n": 3, "weight": 3, "columns": ["y", "x"], "levels": [],
            "means": [6, 2], "mean_remainders": [0, 0], "comoments": [38, 8, 2]}]}]}]}
        """);
    assertThat(succeed("solve @v1.json").out())
        .containsExactly(
            "line/y: 3 rows, 1 feature, 1 point by ols",
            "",
            "feature      estimate  std error        t      p",
            "(intercept)        -2    3.74166  -0.5345  0.687",
            "x                   4    1.73205    2.309   0.26",
            "",
            "residual standard error 2.44949 on 1 degree of freedom; 84.21% explained");
  }

  @Test
  void groupsWithDecayAndWindowsMergeToTheFitOfAllRowsAndSmallOnesAreCounted() throws IOException {
    Random random = new Random(1);
    List<StringBuilder> halves =
        List.of(new StringBuilder("g,t,x,y\nrare,0,1,1\n"), new StringBuilder("g,t,x,y\n"));
    for (int i = 0; i < 400; i++) {
      double x = random.nextGaussian();
      halves
          .get(i % 3 == 0 ? 0 : 1)
          .append(
              "%d,%d,%s,%s\n"
                  .formatted(
                      i % 2,
                      random.nextInt(i % 3 == 0 ? 20_000 : 25_000),
                      x,
                      x + random.nextGaussian()));
    }
    write("early.csv", halves.get(0).toString());
    write("late.csv", halves.get(1).toString());
    String model =
        " --formula y~x --group-by g --time t --half-life 4s --window 10s/1s --min-rows 2";
    succeed("fit @early.csv --save-stats @early.json" + model);
    succeed("fit @late.csv --save-stats @late.json" + model);
    Result merged = succeed("solve @early.json @late.json --json");
    assertThat(merged.fits()).hasSize(2);
    assertThat(merged.err()).singleElement().asString().contains("1 group not fitted");
    assertSamePaths(merged.fits(), succeed("fit @early.csv @late.csv --json" + model).fits());
  }
}
