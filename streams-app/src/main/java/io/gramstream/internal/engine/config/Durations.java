package io.gramstream.internal.engine.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as a model file writes them: {@code 200ms}, {@code 1.5h}, {@code 7d}. */
public final class Durations {
  /** Ends the sentence "... must be". */
  public static final String EXPECTED =
      "a length of time from 1ms to 100000d, with one of the units ms, s, m, h, d";

  private static final Pattern FORM = Pattern.compile("(\\d{1,18}(?:\\.\\d{1,18})?) ?(ms|[smhd])");
  private static final List<String> UNITS = List.of("d", "h", "m", "s", "ms");
  private static final long[] MILLIS = {86_400_000, 3_600_000, 60_000, 1000, 1};
  private static final BigDecimal MAX_LENGTH = BigDecimal.valueOf(100_000 * MILLIS[0]);

  private Durations() {}

  /** Empty unless the text is a whole, positive number of milliseconds in some unit. */
  public static Optional<Duration> parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      return Optional.empty();
    }
    BigDecimal unit = BigDecimal.valueOf(MILLIS[UNITS.indexOf(form.group(2))]);
    BigDecimal millis = new BigDecimal(form.group(1)).multiply(unit).stripTrailingZeros();
    boolean usable =
        millis.signum() > 0 && millis.scale() <= 0 && millis.compareTo(MAX_LENGTH) <= 0;
    return usable ? Optional.of(Duration.ofMillis(millis.longValue())) : Optional.empty();
  }

  /** The length in the largest unit that gives a whole number. */
  public static String format(Duration duration) {
    long millis = duration.toMillis();
    int unit = 0;
    while (millis % MILLIS[unit] != 0) {
      unit++;
    }
    return millis / MILLIS[unit] + UNITS.get(unit);
  }
}
