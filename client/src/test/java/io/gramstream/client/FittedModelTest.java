package io.gramstream.client;

import static io.gramstream.client.PublishedFits.assertFails;
import static io.gramstream.client.PublishedFits.fit;
import static io.gramstream.client.PublishedFits.record;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.client.PredictionException.Reason;
import io.gramstream.schemas.CoefficientsRecord;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.DayOfWeek;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.util.Utf8;
import org.junit.jupiter.api.Test;

class FittedModelTest {
  @Test
  void aRelativeHazardNeedsNoTimeOrStratum() {
    CoefficientsRecord record = record("Surv(t, dead) ~ x + strata(site)", 0, Map.of("x", 0.5));
    record.setFamily("cox");
    FittedModel fit = FittedModel.of(record);
    assertThat(fit.predict(Map.of("x", 2))).isEqualTo(Math.exp(1));
    assertFails(() -> fit.predict(Map.of("x", -2024)), Reason.BAD_VALUE, "ask for the link");
    assertThat(fit.link(Map.of("x", -2024))).isEqualTo(-1012);
  }

  @Test
  void theLinkHoldsTheOffsetAndTheResponseIsItsMean() {
    CoefficientsRecord record = record("y ~ x + factor(f)", 1, Map.of("x", 2.0, "f=a", -4.0));
    record.setFamily("poisson");
    record.setOffset("o");
    FittedModel fit = FittedModel.of(record);
    assertThat(fit.link(Map.of("x", 3, "f", "a", "o", 0.5))).isEqualTo(3.5);
    assertThat(fit.predict(Map.of("x", "3", "f", "new", "o", 0))).isEqualTo(Math.exp(7));
    assertThat(fit.coefficients()).isEqualTo(record.getCoefficients());
    assertFails(
        () -> fit.predict(Map.of("x", 1000, "f", "a", "o", 0)), Reason.BAD_VALUE, "not finite");
  }

  @Test
  void anUnseenLevelIsToldFromOneAtZeroAndFromTheReference() {
    CoefficientsRecord record = record("y ~ factor(f, ref=\"r\")", 1, Map.of("f=a", 2.0));
    assertThat(FittedModel.of(record).knowsLevels()).isFalse();
    assertThat(FittedModel.of(record).unseenLevels(Map.of("f", "b"))).isEmpty();
    record.setExtensions(Map.of("zero_features", "[\"f=b\"]"));
    FittedModel fit = FittedModel.of(record);
    assertThat(fit.knowsLevels()).isTrue();
    assertThat(fit.coefficients()).isEqualTo(record.getCoefficients());
    assertThat(
            Stream.of("a", "b", "r", "new").flatMap(f -> fit.unseenLevels(Map.of("f", f)).stream()))
        .containsExactly("f=new");
    assertThat(fit.predict(Map.of("f", "new"))).isEqualTo(1);
    record.setExtensions(Map.of("zero_features", "[]", "absent_references", "[\"f=r\"]"));
    assertThat(FittedModel.of(record).unseenLevels(Map.of("f", "r"))).containsExactly("f=r");
    record.setExtensions(Map.of("zero_features", "[\"f=b"));
    assertThat(FittedModel.of(record).knowsLevels()).isFalse();
  }

  @Test
  void aMissingOrBadValueIsNamedAndLeavesNoTrace() {
    FittedModel fit = fit("y ~ log(x)", Map.of("log(x)", 1.0));
    assertFails(() -> fit.predict(Map.of()), Reason.MISSING_VALUE, "'x' is missing");
    assertFails(() -> fit.predict(Map.of("x", "NA")), Reason.MISSING_VALUE, "'x'");
    assertFails(() -> fit.predict(Map.of("x", -1)), Reason.BAD_VALUE, "'log(x)'");
    assertFails(() -> fit.predict(Map.of("x", "ten")), Reason.BAD_VALUE, "'ten'");
    assertFails(() -> fit.predict(Map.of("x", List.of(1))), Reason.BAD_VALUE, "an array");
    assertFails(() -> fit.predict(Map.of("x", new Object())), Reason.BAD_VALUE, "java.lang.Object");
    assertThat(fit.predict(Map.of("x", Math.E))).isEqualTo(1);
    FittedModel words = fit("y ~ sparse(s)", Map.of());
    assertFails(
        () -> words.predict(Map.of("s", Map.of("a", 1, " a", 2))), Reason.BAD_VALUE, "two entries");
    assertThatThrownBy(() -> fit("y ~ .", Map.of())).hasMessageContaining("formula cannot be read");
  }

  @Test
  void aValueIsTheSameLevelInAnyJavaType() {
    FittedModel fit =
        fit(
            "y ~ factor(f)",
            Map.of(
                "f=7",
                1.0,
                "f=0.1",
                2.0,
                "f=true",
                3.0,
                "f=9007199254740993",
                4.0,
                "f=MONDAY",
                5.0,
                "f=0",
                6.0));
    assertThat(
            Stream.<Object>of(
                    7,
                    7L,
                    7.0,
                    7f,
                    " 7.0",
                    new BigDecimal("7.00"),
                    0.1,
                    0.1f,
                    true,
                    9007199254740993L,
                    DayOfWeek.MONDAY,
                    0.0)
                .map(value -> fit.predict(Map.of("f", value))))
        .containsExactly(1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 5.0, 6.0);
  }

  @Test
  void aTimeIsReadInUtcFromAnyJavaType() {
    FittedModel fit = fit("y ~ hour(t) + weekday(t)", Map.of("hour(t)", 10.0, "weekday(t)", 1.0));
    OffsetDateTime time = OffsetDateTime.parse("1969-12-29T01:30:00+02:00");
    assertThat(
            Stream.<Object>of(
                time,
                time.toString(),
                time.toInstant(),
                time.toZonedDateTime(),
                time.toInstant().toEpochMilli(),
                time.toLocalDateTime().minusHours(2)))
        .allSatisfy(value -> assertThat(fit.predict(Map.of("t", value))).isEqualTo(237));
  }

  @Test
  void anExactFieldNameTakesPrecedenceOverANestedField() {
    FittedModel fit = fit("y ~ a.b.c", Map.of("a.b.c", 1.0));
    assertThat(fit.predict(Map.of("a", Map.of("b", Map.of("c", 1))))).isEqualTo(1);
    assertThat(fit.predict(Map.of("a.b", Map.of(), "a", Map.of("b.c", 2)))).isEqualTo(2);
    assertThat(fit.predict(Map.of("a.b.c", 3, "a", Map.of("b.c", 2)))).isEqualTo(3);
  }

  @Test
  void anAvroRecordIsReadByItsAliasesAndLogicalTypes() {
    Schema schema =
        new Schema.Parser()
            .parse(
                """
        {"type": "record", "name": "E", "fields": [
          {"name": "at", "type": ["null", {"type": "long", "logicalType": "timestamp-micros"}]},
          {"name": "day", "type": {"type": "int", "logicalType": "date"}},
          {"name": "cost", "aliases": ["price"],
           "type": {"type": "bytes", "logicalType": "decimal", "precision": 5, "scale": 2}},
          {"name": "m", "type": {"type": "map", "values": "float"}}]}
        """);
    GenericData.Record event = new GenericData.Record(schema);
    event.put("at", 5 * 3_600_000_000L);
    event.put("day", 40);
    event.put("cost", ByteBuffer.wrap(new byte[] {125}));
    event.put("m", Map.of(new Utf8("k"), 0.1f));
    Map.of("hour(at)", 5.0, "month(day)", 2.0, "price", 1.25, "m.k", 0.1)
        .forEach(
            (term, value) ->
                assertThat(fit("y ~ " + term, Map.of(term, 1.0)).predict(event))
                    .as(term)
                    .isEqualTo(value));
    assertThat(fit("y ~ factor(day)", Map.of("day=1970-02-10", 1.0)).predict(event)).isEqualTo(1);
    assertThat(fit("y ~ price", Map.of("price", 1.0)).predict(event))
        .as("read again")
        .isEqualTo(1.25);
  }
}
