package io.gramstream.internal.engine.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.RowSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonDecoderTest {
  private final Event event = new Event();
  private final RowEncoder encoder =
      new RowEncoder(
          ModelConfig.of(Map.of("name", "m", "formula", "y ~ a.b + factor(id)"))
              .accumulation()
              .rowSpec(),
          GroupTimeFold.NONE,
          event);
  private final JsonDecoder decoder = new JsonDecoder(event);

  private RowOutcome read(byte[] json) {
    RowOutcome outcome = decoder.decode(json);
    return outcome.isAccepted() ? encoder.encode(0, 0, 0) : outcome;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"y": 1, "a.b": 2, "id": 9007199254740993}
          {"y": true, "a": {"c": [1, {"b": 7}], "b": "2"}, "id": "9007199254740993", "z": NaN}
          {"a.b": 2, "a": {"b": 5}, "y": 1, "id": 9007199254740993.0}
          {"a": {"b": 5}, "a.b": 2, "y": 1, "id": 9007199254740993, "other": {"y": 3}}
          """)
  void findsTheFieldsHoweverTheyAreWritten(String json) {
    assertThat(read(json.getBytes(UTF_8))).isEqualTo(RowOutcome.ACCEPTED);
    assertThat(encoder.row().dense()).containsExactly(1, 2);
    assertThat(encoder.row().sparse().key(0).parts()).containsExactly("9007199254740993");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          {"y": 1, "a.b": null, "id": 1}     | SKIPPED  | 'a.b' is missing
          {"y": 1, "a": 3, "id": 1}          | SKIPPED  | 'a.b' is missing
          {"y": [1], "a.b": 1, "id": 1}      | REJECTED | 'y' is an array, not a single value
          {"y": 1, "a.b": 1, "id": {"x": 1}} | REJECTED | 'id' is an object, not a single value
          {"y": NaN, "a.b": 1, "id": 1}      | REJECTED | 'y' is 'NaN', not a finite number
          {"y": 1, "a.b": 1, "id": 1} {}     | REJECTED | more follows the first
          {"y": 1, "a.b": 1, "id": 1         | REJECTED | not JSON: it ends too early
          {"y": oops}                        | REJECTED | not JSON: Unrecognized token 'oops' near byte
          [1, 2]                             | REJECTED | not a JSON object
          ^^                                 | REJECTED | not a JSON object
          """)
  void givesTheCauseOfASkipOrRejection(String json, RowOutcome.Status status, String cause) {
    read("{\"y\": 1, \"a.b\": 1, \"id\": 1}".getBytes(UTF_8));
    RowOutcome outcome = read(json.getBytes(UTF_8));
    assertThat(outcome.status()).isEqualTo(status);
    assertThat(outcome.cause()).contains(cause);
  }

  @Test
  void deepNestingIsRefused() {
    assertThat(read(("{\"z\":" + "[".repeat(100_000)).getBytes(UTF_8)).cause())
        .isEqualTo("past a limit: Document nesting depth (101) exceeds the maximum allowed (100)");
  }

  @Test
  void aCorruptEventNeverThrowsAndHasAOneLineCause() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      byte[] json =
          "{\"y\":1.5e3,\"a\":{\"b\":\"2\"},\"id\":\"é\\n\",\"z\":[null]}".getBytes(UTF_8);
      for (int k = random.nextInt(4); k >= 0; k--) {
        json[random.nextInt(json.length)] = (byte) (random.nextBoolean() ? 0 : random.nextInt());
      }
      assertThat(read(json).cause()).doesNotContainPattern("\\p{Cc}");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          {"y":1,"v":[2,"3"],"s":{"a":4,"b":0,"c":null}}     | 1 2 3 4 s[a]=4
          {"y":1,"v":"[2, 3]","s":{"a":4,"d":true}}          | 1 2 3 4 s[a]=4 s[d]=1
          {"y":1,"v":[2,null],"s":{"a":4}}                   | 'v[1]' is missing
          {"y":1,"v":[2],"s":{"a":4}}                        | 'v' has 1 elements, not 2
          {"y":1,"v":[2,[3]],"s":{"a":4}}                    | 'v[1]' is not a finite number of magnitude 1e100 or less
          {"y":1,"v":7,"s":{"a":4}}                          | 'v' is '7', not an array of numbers
          {"y":1,"v":"[2,","s":{"a":4}}                      | 'v' is '[2,', not an array of numbers
          {"y":1,"v":[2,3],"s":{"a":4,"b":NaN}}              | 's[b]' is not a finite number of magnitude 1e100 or less
          {"y":1,"v":[2,3],"s":{"a":4,"b":1e9999999999}}     | 's[b]' is not a finite number of magnitude 1e100 or less
          {"y":1,"v":[2,3],"s":{"a":4,"a":5}}                | 's' has two entries named 'a'
          {"y":1,"v":[2,3],"s":[4]}                          | 's' is an array, not a map of numbers
          """)
  void readsArraysAndMapsAndAFieldWithinAMap(String json, String expected) {
    RowSpec spec =
        new RowSpec(Formula.parse("y ~ vector(v,2) + sparse(s) + s.a"), null, null, false);
    Event own = new Event();
    RowEncoder rows = new RowEncoder(spec, GroupTimeFold.NONE, own);
    assertThat(new JsonDecoder(own).decode(json.getBytes(UTF_8))).isEqualTo(RowOutcome.ACCEPTED);
    RowOutcome outcome = rows.encode(0, 0, 0);
    List<String> values = new ArrayList<>();
    Arrays.stream(rows.row().dense()).mapToObj(Numbers::format).forEach(values::add);
    KeyedValues<FeatureKey> sparse = rows.row().sparse();
    for (int i = 0; i < sparse.size(); i++) {
      values.add(
          spec.formula().columnNames(List.of(sparse.key(i))).get(0)
              + "="
              + Numbers.format(sparse.value(i)));
    }
    assertThat(outcome.isAccepted() ? String.join(" ", values) : outcome.cause())
        .isEqualTo(expected);
  }
}
