package io.gramstream.internal.cli.plot;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * An axis of a panel: its scale and its ticks.
 *
 * @param pixel maps a value to its coordinate
 * @param ticks round values within the axis
 * @param gap the coordinate of the axis break; NaN if there is none
 * @param tickLabel formats a tick
 */
record Axis(
    DoubleUnaryOperator pixel,
    List<BigDecimal> ticks,
    double gap,
    Function<BigDecimal, String> tickLabel) {
  private static final int INTERVALS = 7;
  private static final int ROOM_FOR_ZERO = 60;
  private static final double MARGIN = 0.04;

  /** An end that misses a tick by this fraction of a step, through rounding, still gets it. */
  private static final double TICK_TOLERANCE = 1e-6;

  Axis(DoubleUnaryOperator pixel, List<BigDecimal> ticks, double gap) {
    this(pixel, ticks, gap, Axis::label);
  }

  double at(double value) {
    return pixel.applyAsDouble(value);
  }

  /** A linear scale, with {@code min} at {@code from} and {@code max} at {@code to}. */
  static Axis linear(double min, double max, double from, double to) {
    if (!(max - min > 1e-9 * Math.max(Math.abs(min), Math.abs(max)))) {
      return single(min, from, to);
    }
    return new Axis(
        value -> from + (to - from) * ((value - min) / (max - min)),
        linearTicks(min, max),
        Double.NaN);
  }

  /** A linear scale with a margin beyond both ends. */
  static Axis padded(double min, double max, double from, double to) {
    double margin = MARGIN * (max - min);
    return linear(min - margin, max + margin, from, to);
  }

  /** A log scale that descends from left to right. A 0 lies past an axis break on the right. */
  static Axis descendingLog(double[] values, double from, double to) {
    DoubleSummaryStatistics positive = Arrays.stream(values).filter(v -> v > 0).summaryStatistics();
    boolean zero = positive.getCount() < values.length;
    if (positive.getCount() == 0) {
      return single(0, from, to);
    }
    double max = positive.getMax();
    double min = positive.getMin();
    double span = Math.log(max) - Math.log(min);
    boolean flat = span < 1e-9;
    if (flat && !zero) {
      return single(max, from, to);
    }
    double end = flat ? from : zero ? to - ROOM_FOR_ZERO : to;
    List<BigDecimal> ticks = new ArrayList<>(flat ? List.of(round(max)) : logTicks(min, max));
    if (zero) {
      ticks.add(BigDecimal.ZERO);
    }
    double slope = flat ? 0 : (end - from) / span;
    return new Axis(
        value -> value == 0 ? to : from + slope * (Math.log(max) - Math.log(value)),
        ticks,
        zero ? (end + to) / 2 : Double.NaN);
  }

  /** A tick's label, in scientific notation only if it is very large or small. */
  static String label(BigDecimal tick) {
    BigDecimal bare = tick.stripTrailingZeros();
    int exponent = bare.precision() - bare.scale() - 1;
    String text =
        tick.signum() == 0 || (exponent >= -4 && exponent < 7)
            ? bare.toPlainString()
            : bare.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
    return text.replace('-', '−');
  }

  static BigDecimal round(double value) {
    return new BigDecimal(value, new MathContext(3));
  }

  private static Axis single(double value, double from, double to) {
    return new Axis(any -> (from + to) / 2, List.of(round(value)), Double.NaN);
  }

  /** Multiples of 1, 2 or 5 times a power of ten. */
  private static List<BigDecimal> linearTicks(double min, double max) {
    double rough = (max - min) / INTERVALS;
    int exponent = (int) Math.floor(Math.log10(rough));
    double mantissa = rough / Math.pow(10, exponent);
    BigDecimal step =
        BigDecimal.valueOf(
            mantissa <= 1.2 ? 1 : mantissa <= 2.5 ? 2 : mantissa <= 6 ? 5 : 10, -exponent);
    List<BigDecimal> ticks = new ArrayList<>();
    double size = step.doubleValue();
    long last = (long) Math.floor(max / size + TICK_TOLERANCE);
    for (long k = (long) Math.ceil(min / size - TICK_TOLERANCE); k <= last; k++) {
      ticks.add(step.multiply(BigDecimal.valueOf(k)));
    }
    return ticks;
  }

  private static List<BigDecimal> logTicks(double min, double max) {
    double decades = Math.log10(max) - Math.log10(min);
    if (decades < 1) {
      return linearTicks(min, max);
    }
    int[] mantissas = decades <= 3.2 ? new int[] {1, 2, 5} : new int[] {1};
    int stride = (int) Math.ceil(decades / 10);
    List<BigDecimal> ticks = new ArrayList<>();
    for (int e = (int) Math.floor(Math.log10(min));
        e <= Math.log10(max) + TICK_TOLERANCE;
        e += stride) {
      for (int mantissa : mantissas) {
        BigDecimal tick = BigDecimal.valueOf(mantissa, -e);
        if (tick.doubleValue() >= min * (1 - TICK_TOLERANCE)
            && tick.doubleValue() <= max * (1 + TICK_TOLERANCE)) {
          ticks.add(tick);
        }
      }
    }
    return ticks;
  }
}
