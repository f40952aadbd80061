package io.gramstream.internal.engine.config;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.streams.errors.ModelException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.AbstractMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFileTest {
  private static final String FILE =
      """
      application: shop
      output: json
      models:
        - &demand
          name: demand
          topic: sales
          formula: größe ~ price + factor(weekday)
          trigger: {every: 1.5s, rows: 1e3}
          fit:
            alpha: 0.5
        - <<: *demand
          name: copy
      """;

  @Test
  void readsEveryKey() {
    ModelFile file = ModelFile.parse(FILE, "m.yaml");
    assertThat(file.application()).isEqualTo("shop");
    assertThat(file.output()).isEqualTo(ModelFile.Output.JSON);
    assertThat(file.models()).extracting(ModelConfig::name).containsExactly("demand", "copy");
    ModelConfig model = file.models().get(1);
    assertThat(model.topic()).contains("sales");
    assertThat(model.trigger()).isEqualTo(new Trigger(Duration.ofMillis(1500), 1000L, null));
    assertThat(model.fit().alpha()).isEqualTo(0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          topic: sales | topci: sales  | line 6: unknown key 'topci'; the nearest is 'topic'
          topic: sales | topic: a b    | line 6: 'topic' must be up to 249 letters
          topic: sales | name: again   | line 6: 'name' is given twice
          topic: sales | topic: [a     | not valid YAML
          output: json | output: xml   | line 2: 'output' must be avro, json, confluent or confluent_header, not 'xml'
          1.5s         | 5             | line 8: 'every' must be a length of time
          1.5s         | 0.1ms         | line 8: 'every' must be a length of time
          1e3          | 0             | line 8: 'rows' must be a whole number, 1 or more, not '0'
          topic: sales | window: 30d   | line 6: 'window' needs a size and a step
          topic: sales | window: {size: 36h, step: 1d} | line 6: 'size' must be from 1 to 10000 whole steps
          topic: sales | group_by: [a, a] | line 6: 'group_by' must list 10 names at most, each of them once
          topic: sales | expire_after: 1d | line 6: 'expire_after' needs the key 'group_by'
          topic: sales | fold: f       | line 6: 'fold' needs the key 'folds'
          rows: 1e3    | drift: 0.5    | line 8: 'drift' must be a number above 1
          alpha: 0.5   | select: cv_min | line 10: 'select' is cv_min, which needs the model's key 'folds'
          alpha: 0.5   | alpah: 0.5    | line 10:
          alpha: 0.5   | alpha: 2      | line 10:
          + factor     | + fctor       | line 7: formula: at character 17: unknown function 'fctor'
          name: copy   | name: demand  | line 12: two models are named 'demand'
          name: demand | weight: w     | 'name' is missing
          *demand      | *other        | line 11: no anchor is named 'other'
          """)
  void namesTheLineAndTheCause(String right, String wrong, String message) {
    assertThatThrownBy(() -> ModelFile.parse(FILE.replace(right, wrong), "m.yaml"))
        .isInstanceOf(ModelException.class)
        .hasMessageStartingWith("m.yaml, line ")
        .hasMessageContaining(message);
  }

  @Test
  void readsEveryEncodingAndLineEnding(@TempDir Path folder) throws IOException {
    String windows = FILE.replace("\n", "\r\n");
    long clean = ModelFile.parse(FILE, "").models().get(0).accumulation().fingerprint();
    for (byte[] bytes :
        List.of(
            ("\uFEFF" + windows).getBytes(UTF_8),
            ("\uFEFF" + windows).getBytes(UTF_16LE),
            windows.getBytes(Charset.forName("windows-1252")),
            ("---\n" + FILE + "---\n").getBytes(UTF_8))) {
      Path file = Files.write(folder.resolve("m.yaml"), bytes);
      assertThat(ModelFile.read(file).models().get(0).accumulation().fingerprint())
          .isEqualTo(clean);
    }
  }

  @Test
  void limitsAliasExpansionAndNesting() {
    StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
    for (int i = 1; i < 60; i++) {
      bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    assertThatThrownBy(() -> ModelFile.parse(bomb.toString(), "m"))
        .hasMessageContaining("more than 1000000 values");
    assertThatThrownBy(() -> ModelFile.parse("[".repeat(100_000), "m"))
        .hasMessageContaining("nested more than 20 deep");
  }

  @Test
  void theFingerprintDependsOnlyOnAccumulationKeys() {
    long plain = fingerprint(Map.of("name", "a", "formula", "y ~ a + b"));
    assertThat(
            fingerprint(
                Map.of(
                    "name", "b",
                    "formula", "y~a+`b`",
                    "missing", "skip",
                    "trigger", Map.of("rows", 5),
                    "fit", Map.of("alpha", 0.1))))
        .isEqualTo(plain);
    assertThat(fingerprint(Map.of("name", "a", "formula", "y ~ b + a"))).isNotEqualTo(plain);
    assertThat(fingerprint(Map.of("name", "a", "formula", "y ~ a + b", "weight", "w")))
        .isNotEqualTo(plain);
  }

  @Test
  void everyKeyInTheTableIsReadAndNoOther() {
    Set<Object> read = new HashSet<>();
    Map<String, Object> keys = Map.of("name", "m", "formula", "y ~ x");
    ModelConfig.of(
        new AbstractMap<String, Object>() {
          @Override
          public Object get(Object key) {
            read.add(key);
            return keys.get(key);
          }

          @Override
          public Set<Map.Entry<String, Object>> entrySet() {
            return keys.entrySet();
          }
        });

    assertThat(read).containsExactlyInAnyOrderElementsOf(ModelKey.NAMES);
  }

  @Test
  void savedKeysKeepTheirOrderAndReadBackToTheSameFingerprint() {
    String yaml =
        """
        models:
          - {name: m, formula: y ~ x, weight: w, offset: o, missing: zero, group_by: [a, b], time: t,
             half_life: 1s, window: {size: 2m, step: 1m}, folds: 3, fold: f, min_rows: 5}
        """;
    AccumulationKeys accumulation = ModelFile.parse(yaml, "").model("m").accumulation();
    Map<String, Object> saved = accumulation.toSavedKeys();

    assertThat(saved)
        .hasToString(
            "{formula=y ~ x, weight=w, offset=o, missing=zero, group_by=[a, b], time=t, folds=3,"
                + " fold=f, half_life=1000ms, window={size=120000ms, step=60000ms}}");
    saved.put("name", "m");
    assertThat(fingerprint(saved)).isEqualTo(accumulation.fingerprint());
  }

  private static long fingerprint(Map<String, ?> keys) {
    return ModelConfig.of(keys).accumulation().fingerprint();
  }
}
