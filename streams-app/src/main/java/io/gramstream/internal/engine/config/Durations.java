package io.gramstream.internal.engine.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses and formats a model file's durations: {@code 200ms}, {@code 1.5h}, {@code 7d}. */
public final class Durations {
  /** What a valid duration is, worded to follow "must be" in a message. */
  public static final String EXPECTED =
      "a length of time from 1ms to 100000d, with one of the units ms, s, m, h, d";

  private static final Pattern PATTERN =
      Pattern.compile("(\\d{1,18}(?:\\.\\d{1,18})?) ?(ms|[smhd])");
  private static final List<String> UNITS = List.of("d", "h", "m", "s", "ms");
  private static final long[] UNIT_MILLIS = {86_400_000, 3_600_000, 60_000, 1000, 1};
  private static final BigDecimal MAX_MILLIS = BigDecimal.valueOf(100_000 * UNIT_MILLIS[0]);

  private Durations() {}

  /** Empty unless the text is a whole, positive number of milliseconds in some unit. */
  public static Optional<Duration> parse(String text) {
    Matcher matcher = PATTERN.matcher(text.strip());
    if (!matcher.matches()) {
      return Optional.empty();
    }
    BigDecimal unit = BigDecimal.valueOf(UNIT_MILLIS[UNITS.indexOf(matcher.group(2))]);
    BigDecimal millis = new BigDecimal(matcher.group(1)).multiply(unit).stripTrailingZeros();
    boolean valid = millis.signum() > 0 && millis.scale() <= 0 && millis.compareTo(MAX_MILLIS) <= 0;
    return valid ? Optional.of(Duration.ofMillis(millis.longValue())) : Optional.empty();
  }

  /** The duration in the largest unit that gives a whole number. */
  public static String format(Duration duration) {
    long millis = duration.toMillis();
    int unit = 0;
    while (millis % UNIT_MILLIS[unit] != 0) {
      unit++;
    }
    return millis / UNIT_MILLIS[unit] + UNITS.get(unit);
  }
}
