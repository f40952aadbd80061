package io.gramstream.internal.features.expression;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeReaderTest {
  private static ExpressionTest.Bound bind(String text, NumericTimeUnit unit, String zone) {
    return new ExpressionTest.Bound(
        ExpressionParser.parse(text, new TimeSettings(unit, TimeSettings.zoneNamed(zone)))::bind);
  }

  @ParameterizedTest
  @CsvSource({
    "MILLISECONDS, 1797019478123, 2026-12-11T20:04:38.123Z",
    "SECONDS, 1797019478.123, 2026-12-11T20:04:38.123Z",
    "MICROSECONDS, 1797019478123999, 2026-12-11T20:04:38.123Z",
    "NANOSECONDS, 1797019478123000000, 2026-12-11T20:04:38.123Z",
    "DAYS, 20798, 2026-12-11T05:00:00Z",
    "SPREADSHEET, 46204.5, 2026-07-01T16:00:00Z",
    "YEAR, 2026, 2026-01-01T05:00:00Z",
    "YYYYMM, 202607, 2026-07-01T04:00:00Z",
    "YYYYMMDD, 20260704, 2026-07-04T04:00:00Z",
    "YYYYMMDDHHMMSS, 20260704090501, 2026-07-04T13:05:01Z"
  })
  void readsEachUnitAndRecognisesIt(NumericTimeUnit unit, String number, Instant expected) {
    ExpressionTest.Bound stated = bind("time(t)", unit, "America/New_York");
    assertThat(stated.on("t=" + number)).isEqualTo("" + expected.toEpochMilli());
    assertThat(stated.reader.notes()).isEmpty();

    ExpressionTest.Bound wrong =
        bind(
            "time(t)",
            unit == NumericTimeUnit.MILLISECONDS ? NumericTimeUnit.MICROSECONDS : null,
            "UTC");
    wrong.on("t=" + number);
    assertThat(wrong.reader.notes())
        .singleElement()
        .asString()
        .contains("set 'time_unit: " + unit + "'");
  }

  @Test
  void aClockThatStartsAtZeroIsNotTakenForYearsButYearsAfterAZeroAre() {
    ExpressionTest.Bound time = bind("time(t)", null, "UTC");
    for (int t : new int[] {0, 1000, 2000, 2001}) {
      time.on("t=" + t);
      assertThat(time.reader.notes()).isEmpty();
    }
    time.on("t=2002");
    assertThat(time.reader.notes()).singleElement().asString().contains("'time_unit: year'");
  }

  @Test
  void statedMillisecondsAreTrusted() {
    ExpressionTest.Bound time = bind("time(t)", NumericTimeUnit.MILLISECONDS, "UTC");
    assertThat(time.on("t=1797019478")).isEqualTo("1797019478");
    assertThat(time.reader.notes()).isEmpty();
  }

  @Test
  void rejectsANumberThatIsNoTimeInItsUnit() {
    assertThat(bind("time(t)", NumericTimeUnit.YYYYMM, "UTC").on("t=202613"))
        .isEqualTo("'t' is '202613', not a time in ISO-8601 or yyyymm");
    assertThat(bind("time(t)", NumericTimeUnit.SECONDS, "UTC").on("t=1797019478123"))
        .endsWith("it looks like 'time_unit: milliseconds'");
  }

  @Test
  void aTypeThatStatesItsUnitIsNotScaled() {
    ExpressionTest.Bound hour = bind("hour(t)", NumericTimeUnit.SECONDS, "Asia/Tokyo");
    hour.event.setTime(0, 1797019478123.0, false);
    assertThat(hour.compiled.getAsDouble()).isEqualTo(5);
    hour.event.setTime(0, 1797019478123.0, true);
    assertThat(hour.compiled.getAsDouble()).isEqualTo(20);
  }

  /** Around each zone's changes of offset, where local times are skipped and repeated. */
  @Test
  void zonesAgreeWithJavaTime() {
    Random random = new Random(2);
    for (String name : new TreeSet<>(ZoneId.getAvailableZoneIds())) {
      ZoneId zone = ZoneId.of(name);
      ExpressionTest.Bound parts = bind("hour(t) + 100 * weekday(t) + 1000 * month(t)", null, name);
      ExpressionTest.Bound time = bind("time(t)", null, name);
      for (int i = 0; i < 30; i++) {
        Instant around = Instant.ofEpochSecond(random.nextLong(-3_000_000_000L, 9_000_000_000L));
        ZoneOffsetTransition change = zone.getRules().nextTransition(around);
        Instant instant =
            (change == null ? around : change.getInstant())
                .plusMillis(900_000L * random.nextInt(-9, 10) - random.nextInt(2));
        ZonedDateTime there = instant.atZone(zone);
        assertThat(parts.on("t=" + instant.toEpochMilli()))
            .as("%s", there)
            .isEqualTo(
                ""
                    + (there.getHour()
                        + 100 * there.getDayOfWeek().getValue()
                        + 1000 * there.getMonthValue()));

        LocalDateTime local = there.toLocalDateTime().plusMinutes(30L * random.nextInt(-2, 3));
        assertThat(time.on("t=" + local))
            .as("%s in %s", local, name)
            .isEqualTo("" + local.atZone(zone).toInstant().toEpochMilli());
        assertThat(time.on("t=" + instant)).isEqualTo("" + instant.toEpochMilli());
      }
    }
  }
}
