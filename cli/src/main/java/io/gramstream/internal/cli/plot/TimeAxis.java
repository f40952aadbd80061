package io.gramstream.internal.cli.plot;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.LongStream;

/** An axis of times in UTC, with ticks at round times of the clock or the calendar. */
final class TimeAxis {
  private static final int MAX_TICKS = 7;
  private static final long MINUTE = 60_000;
  private static final long HOUR = 60 * MINUTE;
  private static final long DAY = 24 * HOUR;
  private static final long MONTH = 2_629_746_000L;
  private static final long[] STEPS = {
    1,
    5,
    20,
    100,
    500,
    1000,
    5000,
    15_000,
    MINUTE,
    5 * MINUTE,
    15 * MINUTE,
    HOUR,
    3 * HOUR,
    6 * HOUR,
    12 * HOUR,
    DAY,
    2 * DAY,
    7 * DAY,
    14 * DAY
  };
  private static final long[] MONTH_STEPS = {
    1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24_000
  };

  private TimeAxis() {}

  /** The axis from the first time to the last, in epoch milliseconds. */
  static Axis of(long first, long last, double from, double to) {
    long minStep = (last - first) / MAX_TICKS;
    OptionalLong fixedStep = Arrays.stream(STEPS).filter(step -> step > minStep).findFirst();
    long months =
        Arrays.stream(MONTH_STEPS).filter(n -> n * MONTH > minStep).findFirst().orElseThrow();
    LongStream ticks =
        fixedStep.isPresent()
            ? multiples(first, last, fixedStep.getAsLong())
            : multiples(month(first), month(last), months).map(TimeAxis::startOf);
    String pattern =
        fixedStep.isPresent() ? pattern(fixedStep.getAsLong()) : months < 12 ? "uuuu-MM" : "uuuu";
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.ROOT);
    return new Axis(
        time ->
            from
                + (to - from)
                    * (first == last ? 0.5 : (time - (double) first) / (double) (last - first)),
        ticks.filter(time -> time >= first).mapToObj(BigDecimal::valueOf).toList(),
        Double.NaN,
        tick -> format.format(utc(tick.longValue())));
  }

  private static String pattern(long step) {
    if (step >= HOUR) {
      return step >= DAY ? "uuuu-MM-dd" : "MM-dd HH:mm";
    }
    return step >= MINUTE ? "HH:mm" : step >= 1000 ? "HH:mm:ss" : "mm:ss.SSS";
  }

  private static LongStream multiples(long min, long max, long step) {
    return LongStream.rangeClosed(Math.floorDiv(min, step), Math.floorDiv(max, step))
        .map(k -> k * step);
  }

  /** Months since the year 0. */
  private static long month(long time) {
    return 12L * utc(time).getYear() + utc(time).getMonthValue() - 1;
  }

  private static long startOf(long month) {
    return YearMonth.of(0, 1).plusMonths(month).atDay(1).toEpochDay() * DAY;
  }

  private static LocalDateTime utc(long time) {
    return LocalDateTime.ofInstant(Instant.ofEpochMilli(time), ZoneOffset.UTC);
  }
}
