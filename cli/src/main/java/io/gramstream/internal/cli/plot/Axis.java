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
 * Places values along a side of a panel.
 *
 * @param pixel from a value to its coordinate
 * @param ticks round values within the side
 * @param gap the coordinate at which the scale is broken; NaN if it is whole
 * @param names how a tick is written
 */
record Axis(
    DoubleUnaryOperator pixel,
    List<BigDecimal> ticks,
    double gap,
    Function<BigDecimal, String> names) {
  private static final int INTERVALS = 7;
  private static final int ROOM_FOR_ZERO = 60;
  private static final double MARGIN = 0.04;

  /** An end that misses a tick by this share of a step, through rounding, still gets it. */
  private static final double SLACK = 1e-6;

  Axis(DoubleUnaryOperator pixel, List<BigDecimal> ticks, double gap) {
    this(pixel, ticks, gap, Axis::label);
  }

  double at(double value) {
    return pixel.applyAsDouble(value);
  }

  /** An even scale with the least value at {@code from} and the greatest at {@code to}. */
  static Axis linear(double least, double most, double from, double to) {
    if (!(most - least > 1e-9 * Math.max(Math.abs(least), Math.abs(most)))) {
      return single(least, from, to);
    }
    return new Axis(
        value -> from + (to - from) * ((value - least) / (most - least)),
        evenTicks(least, most),
        Double.NaN);
  }

  /** The same, with a little room past both ends. */
  static Axis padded(double least, double most, double from, double to) {
    double margin = MARGIN * (most - least);
    return linear(least - margin, most + margin, from, to);
  }

  /** A logarithmic scale that falls from left to right. A 0 lies past a break at the right end. */
  static Axis fallingLog(double[] values, double from, double to) {
    DoubleSummaryStatistics positive = Arrays.stream(values).filter(v -> v > 0).summaryStatistics();
    boolean zero = positive.getCount() < values.length;
    if (positive.getCount() == 0) {
      return single(0, from, to);
    }
    double most = positive.getMax();
    double least = positive.getMin();
    double span = Math.log(most) - Math.log(least);
    boolean flat = span < 1e-9;
    if (flat && !zero) {
      return single(most, from, to);
    }
    double end = flat ? from : zero ? to - ROOM_FOR_ZERO : to;
    List<BigDecimal> ticks = new ArrayList<>(flat ? List.of(round(most)) : logTicks(least, most));
    if (zero) {
      ticks.add(BigDecimal.ZERO);
    }
    double slope = flat ? 0 : (end - from) / span;
    return new Axis(
        value -> value == 0 ? to : from + slope * (Math.log(most) - Math.log(value)),
        ticks,
        zero ? (end + to) / 2 : Double.NaN);
  }

  /** A tick as it is written: plainly, unless zeros would pile up. */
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
  private static List<BigDecimal> evenTicks(double least, double most) {
    double rough = (most - least) / INTERVALS;
    int exponent = (int) Math.floor(Math.log10(rough));
    double lead = rough / Math.pow(10, exponent);
    BigDecimal step =
        BigDecimal.valueOf(lead <= 1.2 ? 1 : lead <= 2.5 ? 2 : lead <= 6 ? 5 : 10, -exponent);
    List<BigDecimal> ticks = new ArrayList<>();
    double size = step.doubleValue();
    long last = (long) Math.floor(most / size + SLACK);
    for (long k = (long) Math.ceil(least / size - SLACK); k <= last; k++) {
      ticks.add(step.multiply(BigDecimal.valueOf(k)));
    }
    return ticks;
  }

  private static List<BigDecimal> logTicks(double least, double most) {
    double decades = Math.log10(most) - Math.log10(least);
    if (decades < 1) {
      return evenTicks(least, most);
    }
    int[] leads = decades <= 3.2 ? new int[] {1, 2, 5} : new int[] {1};
    int stride = (int) Math.ceil(decades / 10);
    List<BigDecimal> ticks = new ArrayList<>();
    for (int e = (int) Math.floor(Math.log10(least)); e <= Math.log10(most) + SLACK; e += stride) {
      for (int lead : leads) {
        BigDecimal tick = BigDecimal.valueOf(lead, -e);
        if (tick.doubleValue() >= least * (1 - SLACK) && tick.doubleValue() <= most * (1 + SLACK)) {
          ticks.add(tick);
        }
      }
    }
    return ticks;
  }
}
