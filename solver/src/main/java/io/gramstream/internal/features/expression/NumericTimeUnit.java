package io.gramstream.internal.features.expression;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The units of a time that is written as a number: the values of {@code time_unit}. */
public enum NumericTimeUnit {
  MILLISECONDS(3e11, 4e12),
  SECONDS(3e8, 4e9),
  MICROSECONDS(3e14, 4e15),
  NANOSECONDS(3e17, 4e18),
  /** Days since 1970. */
  DAYS(7000, 30_000),
  /** Days since 30 December 1899, with the time of day as a fraction. */
  SPREADSHEET(30_000, 70_000),
  YEAR(1900, 2100),
  YYYYMM(1900e2, 2100e2),
  YYYYMMDD(1900e4, 2100e4),
  YYYYMMDDHHMMSS(1900e10, 2100e10);

  private static final NumericTimeUnit[] ALL = values();

  /** Smaller numbers are present-day times only as calendar dates. */
  static final double LEAST_SECONDS = SECONDS.least;

  /** 1970-01-01 as a spreadsheet's serial date. */
  private static final int EPOCH_SERIAL = 25_569;

  /** The numbers of present-day times. No two units' ranges overlap. */
  private final double least;

  private final double limit;

  NumericTimeUnit(double least, double limit) {
    this.least = least;
    this.limit = limit;
  }

  /** The unit in which this number is a present-day time, if there is one. */
  public static @Nullable NumericTimeUnit plausibleFor(double value) {
    for (NumericTimeUnit unit : ALL) {
      if (unit.isPlausible(value) && unit.toMillis(value) != Times.NONE) {
        return unit;
      }
    }
    return null;
  }

  boolean isPlausible(double value) {
    return value >= least && value < limit;
  }

  /** Whether its numbers follow a calendar, and so state no offset from UTC. */
  public boolean isLocal() {
    return compareTo(DAYS) >= 0;
  }

  /** Milliseconds since 1970, or {@link Times#NONE}. A local time counts as if it were in UTC. */
  public long toMillis(double value) {
    return switch (this) {
      case MILLISECONDS -> Times.ofMillis(value);
      case SECONDS -> Times.ofMillis(Math.rint(value * 1000));
      case MICROSECONDS -> Times.ofMillis(value / 1000);
      // A double holds such a number to 256 ns, which must not cost a whole millisecond.
      case NANOSECONDS -> Times.ofMillis(Math.rint(value / 1000) / 1000);
      case DAYS -> Times.ofMillis(Math.rint(value * Times.DAY));
      case SPREADSHEET -> Times.ofMillis(Math.rint((value - EPOCH_SERIAL) * Times.DAY));
      case YEAR -> ofDigits(value, 10_000_000_000L, 101_000_000);
      case YYYYMM -> ofDigits(value, 100_000_000, 1_000_000);
      case YYYYMMDD -> ofDigits(value, 1_000_000, 0);
      case YYYYMMDDHHMMSS -> ofDigits(value, 1, 0);
    };
  }

  /** Reads a whole number that {@code value * shift + rest} completes to yyyymmddhhmmss. */
  private static long ofDigits(double value, long shift, long rest) {
    double full = value * (double) shift + (double) rest;
    if (value != Math.rint(value) || full < 1e13 || full >= 1e14) {
      return Times.NONE;
    }
    int date = (int) ((long) full / 1_000_000);
    int time = (int) ((long) full % 1_000_000);
    return Times.ofParts(
        date / 10_000,
        date / 100 % 100,
        date % 100,
        time / 10_000,
        time / 100 % 100,
        time % 100,
        0);
  }

  /** The name in a model file. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
