package io.gramstream.internal.cli.input.locale;

import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.features.expression.Numbers;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it: {@code 1.234,5}, {@code ($12.00)}, {@code 7 %}.
 *
 * @param readings its normalised form, under each decimal mark that makes it a number
 * @param unit its currency or percent sign; empty if it has none
 */
public record NumberText(Map<DecimalMark, String> readings, String unit) {
  private static final int MAX_LENGTH = 64;
  private static final Pattern PARTS =
      Pattern.compile(
          "(?<sign>[-+]?)(?:(?<before>[A-Z]{0,2}\\p{Sc}) *(?<inner>-?))?"
              + "(?<digits>[\\d.,](?:[\\d.,' ]*[\\d.,])?)(?<power>[eE][-+]?\\d{1,3})?"
              + "(?: *(?<after>[%\\p{Sc}]))?");
  private static final Pattern CURRENCY =
      Pattern.compile(
          "(?<!\\p{L})(?:USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD|INR|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|RUB|UAH"
              + "|BRL|MXN|ZAR|HKD|SGD|KRW|AED|(?:[kK]r|Fr|Rs|руб)\\.?|zł|Kč|Ft|lei|TL|Rp|RM|円|元|원)(?!\\p{L})");
  private static final Pattern WITH_POINT = digits(',', '.');
  private static final Pattern WITH_COMMA = digits('.', ',');
  private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}\\.\\d{3}");

  /** An IP address, far likelier than billions with points between the thousands. */
  private static final Pattern IP_ADDRESS = Pattern.compile("\\d{2,3}(?:\\.[12]\\d\\d){3}");

  /** Digits are grouped in threes, or in twos and a last three as in India. */
  private static Pattern digits(char grouping, char decimal) {
    return Pattern.compile(
        ("(?=.*\\d)(?<whole>\\d*|[1-9]\\d{0,2}(?<by>[G' ])\\d{3}(?:\\k<by>\\d{3})*"
                + "|[1-9]\\d?(?:[G]\\d\\d)+[G]\\d{3})(?:[D](?<fraction>\\d*))?")
            .replace('G', grouping)
            .replace('D', decimal));
  }

  /** Null if the text is not a number under either decimal mark. */
  public static @Nullable NumberText of(String text) {
    if (!Double.isNaN(Numbers.parse(text))) {
      int point = text.indexOf('.');
      if (point < 0) {
        return new NumberText(Map.of(DecimalMark.POINT, text, DecimalMark.COMMA, text), "");
      }
      if (point != text.length() - 4 || !THOUSANDS.matcher(text).matches()) {
        return new NumberText(Map.of(DecimalMark.POINT, text), "");
      }
    }
    if (text.length() > MAX_LENGTH || IP_ADDRESS.matcher(text).matches()) {
      return null;
    }
    Matcher parts = PARTS.matcher(AccountingFormats.plain(toAscii(text)));
    if (!parts.matches()) {
      return null;
    }
    String sign = parts.group("sign") + part(parts, "inner");
    String unit = part(parts, "before") + part(parts, "after");
    Map<DecimalMark, String> readings = new EnumMap<>(DecimalMark.class);
    for (DecimalMark mark : DecimalMark.values()) {
      Matcher digits =
          (mark == DecimalMark.POINT ? WITH_POINT : WITH_COMMA).matcher(parts.group("digits"));
      if (sign.length() < 2 && digits.matches()) {
        String normalized = (sign.equals("-") ? sign : "") + plain(digits) + part(parts, "power");
        readings.put(
            mark,
            unit.equals("%")
                ? new BigDecimal(normalized).scaleByPowerOfTen(-2).toString()
                : normalized);
      }
    }
    return readings.isEmpty() ? null : new NumberText(readings, unit);
  }

  /**
   * The same for a value that must be a number, which may also have its currency in letters.
   * Elsewhere {@code 10 USD} is text.
   */
  static @Nullable NumberText ofAmount(String text) {
    NumberText number = of(text);
    if (number != null || text.length() > MAX_LENGTH) {
      return number;
    }
    Matcher currency = CURRENCY.matcher(text);
    if (!currency.find()) {
      return null;
    }
    String name = currency.group();
    number = of(currency.replaceFirst("¤"));
    return number == null || !number.unit().equals("¤")
        ? null
        : new NumberText(number.readings(), name);
  }

  private static String plain(Matcher digits) {
    StringBuilder plain = new StringBuilder();
    digits.group("whole").chars().filter(Character::isDigit).forEach(plain::appendCodePoint);
    String fraction = part(digits, "fraction");
    return (plain.isEmpty() ? "0" : plain) + (fraction.isEmpty() ? "" : "." + fraction);
  }

  static String part(Matcher matcher, String group) {
    return Objects.requireNonNullElse(matcher.group(group), "");
  }

  /** Replaces typographic spaces, minus signs and apostrophes, and full-width characters. */
  static String toAscii(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      char c = chars[i];
      if (c >= '！' && c <= '～') {
        chars[i] = (char) (c - '！' + '!');
      } else if (c > '~') {
        chars[i] =
            Character.isSpaceChar(c) ? ' ' : c == '−' || c == '–' ? '-' : c == '’' ? '\'' : c;
      }
    }
    return new String(chars);
  }
}
