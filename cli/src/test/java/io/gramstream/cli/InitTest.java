package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitTest extends CommandLines {
  @Test
  void takesTheRegistryOfAModelFileWithItsPathsMoved() throws IOException {
    write("rows.csv", rows(1, 50, "a", "b"));
    Files.createDirectory(folder.resolve("old"));
    for (String keys :
        List.of(
            "'https://a:8081/x'",
            "{url: 'https://a', user: '007', password: {file: p}, truststore: t, truststore_password: {env: T}}",
            "{url: 'https://a', token: {env: T}, keystore: k, keystore_password: {file: p}, timeout: 1.5s}",
            """
            {url: [https://a, https://b], context: x, headers: {A: 'b: #c', D: {file: d}},
               oauth: {token_url: 'https://c/token/', client_id: i, client_secret: {env: S}, scope: a b},
               keystore: k, private_key: p, key_password: {env: K}}""")) {
      write("old/m.yaml", "schema_registry: " + keys + "\nmodels: [{name: m, formula: y ~ a}]");
      succeed("init @rows.csv --target y --schema-registry @old/m.yaml --output @new.yaml");
      assertThat(ModelFile.read(folder.resolve("new.yaml")).registry())
          .isEqualTo(ModelFile.read(folder.resolve("old/m.yaml")).registry());
      Files.delete(folder.resolve("new.yaml"));
    }
  }

  @Test
  void draftsAModelThatFitsAndSaysWhatItLeftOut() throws IOException {
    StringBuilder csv =
        new StringBuilder(
            "n,order_id,sold at,shipped,units,unit: #price,a`b,kind,zip,note,rare,same,none\n");
    Random random = new Random(1);
    for (int i = 0; i < 200; i++) {
      LocalDate day = LocalDate.of(2024, 1, 1).plusDays(i);
      csv.append(
          "%s,%s,%s,%s,%s,%s,%s,%s,0%s,text %s,%s,7,\n"
              .formatted(
                  i,
                  7 * i,
                  day,
                  day.plusDays(2),
                  random.nextInt(9),
                  i == 5 ? "oops" : random.nextGaussian(),
                  random.nextGaussian(),
                  i % 2 == 0 ? "a" : "b",
                  100 + i % 2,
                  i,
                  i < 9 ? i * i : ""));
    }
    write("my+sales.csv", csv.toString());
    succeed("init @my+sales.csv --target UNITS --output @m.yaml");
    assertThat(read("m.yaml"))
        .contains(
            "topic: my_sales",
            "units ~ `unit: #price` + `a``b` + factor(kind) + factor(zip)\n",
            "time: \"sold at\"",
            "n: looks like an id",
            "order_id: looks like an id",
            "shipped: a time",
            "note: text that hardly repeats",
            "rare: missing in 191 of 200 rows",
            "same: constant",
            "none: empty");
    assertThat(succeed("fit @my+sales.csv --models @m.yaml --json").fits().get(0).getRows())
        .isEqualTo(199);
    assertRefused("init @my+sales.csv --output @m.yaml", 2, "init replaces no file");
    assertRefused("init @my+sales.csv --target unit", 2, "the nearest is 'units'");
    assertRefused("init @my+sales.csv --target note", 2, "does not hold numbers");
    assertRefused("init", 2, "say what to sample");
  }

  @Test
  void aTargetOfTextGetsTheFamilyForItsClasses() throws IOException {
    write("two.csv", rows(1, 60, "No", "No", "Yes"));
    write("three.csv", rows(1, 60, "p", "q", "r"));
    succeed("init @two.csv --target c --output @two.yaml");
    assertThat(read("two.yaml")).contains("family: binomial", "positive: Yes", "negative: No");
    assertThat(succeed("fit @two.csv --models @two.yaml --json").fits().get(0).getRows())
        .isEqualTo(60);
    assertThat(succeed("init @three.csv --target c").out())
        .anyMatch(line -> line.contains("family: multinomial"));
    assertRefused("init @three.csv --target c --target y", 2, "only target");
  }

  @Test
  void nestedRecordsGetTheirPathsAndVectors() throws IOException {
    SampleFiles sales = new SampleFiles(0, 50);
    write("s.jsonl", String.join("\n", sales.objects()));
    sales.avro(folder.resolve("s.avro"), "null");
    for (String file : List.of("@s.jsonl", "@s.avro")) {
      write("m.yaml", String.join("\n", succeed("init " + file).out()));
      assertThat(read("m.yaml"))
          .contains(
              "The target is a guess", "y ~ x + factor(shop.city) + vector(v, 2)\n", "time: at")
          .doesNotContain("Left out");
      assertThat(succeed("fit " + file + " --models @m.yaml --json").fits().get(0).getRows())
          .isEqualTo(50);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "created, 1700000000, seconds",
    "sold_on, 20000, days",
    "Order Date, 45000, spreadsheet",
    "date, 20240101, yyyymmdd",
    "t, 2001, year",
    "month, 202401, yyyymm",
    "year, 2001,",
    "steps_per_day, 20000,",
    "time, 20000,",
    "revenue, 1700000000,"
  })
  void aNumberIsATimeByItsSizeAndName(String name, long first, @Nullable String unit)
      throws IOException {
    write(
        "s.csv",
        IntStream.range(0, 30)
            .mapToObj(i -> "%d,%d,%d\n".formatted(first + i * 5 % 12, i % 7, i * i % 11))
            .collect(Collectors.joining("", name + ",x,y\n", "")));
    succeed("init @s.csv --output @m.yaml");
    assertThat(read("m.yaml"))
        .contains(unit == null ? "y ~ " + name + " + x" : "time_unit: " + unit + " ");
    Result fit = succeed("fit @s.csv --models @m.yaml --json");
    assertThat(fit.fits().get(0).getRows()).isEqualTo(30);
    assertThat(String.join("\n", fit.err())).doesNotContain("time_unit");
  }

  @Test
  void namesStayTextInTheYaml() throws IOException {
    String line =
        "{\"y\":%d,\"a\\nfit: {x}\":%d,\"\\\"\\\\\":%d,\"b\\napplication: z\":1,\"null\":\"2024-01-0%d\"}\n";
    write(
        "true.jsonl",
        IntStream.range(1, 9)
            .mapToObj(i -> line.formatted(i % 5, i * i, i % 3, i))
            .collect(Collectors.joining()));
    succeed("init @true.jsonl --output @m.yaml");
    PathRecord fit = succeed("fit @true.jsonl --models @m.yaml --json").fits().get(0);
    assertThat(fit.getModel()).isEqualTo("true");
    assertThat(fit.getFeatures()).containsExactly("a\nfit: {x}", "\"\\");
  }

  @Test
  void aMapOfManyKeysIsOneFieldAndAFoldIsNoFeature() throws IOException {
    String line = "{\"y\":%d,\"x\":%d,\"fold\":%d,\"words\":{\"w%d\":1}}\n";
    write(
        "s.jsonl",
        IntStream.range(0, 600)
            .mapToObj(i -> line.formatted(i % 5, i % 7, 1 + i % 3, i))
            .collect(Collectors.joining()));
    assertThat(String.join("\n", succeed("init @s.jsonl").out()))
        .contains("y ~ x\n", "fold: looks like each row's fold", "words: an object; sparse(words)")
        .doesNotContain("words.w");
  }
}
