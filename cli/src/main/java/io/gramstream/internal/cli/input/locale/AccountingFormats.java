package io.gramstream.internal.cli.input.locale;

import static io.gramstream.internal.cli.input.locale.NumberText.part;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the ways in which accounts show a sign or a zero. */
final class AccountingFormats {
  /** An amount with any of the marks: brackets or a minus around or after it, or a dash for it. */
  private static final Pattern AMOUNT =
      Pattern.compile(
          "(?<outer>\\( *+)?(?<before>[A-Z]{0,2}\\p{Sc})? *+(?<inner>\\( *+)?"
              + "(?<digits>[\\d.,](?:[\\d.,' ]*[\\d.,])?(?:[eE][-+]?\\d{1,3})?)? ?(?<dash>--?|—)?"
              + " *+(?<close>\\))? *+(?<after>[%\\p{Sc}])? *+(?<end>[-)])?");

  /** Without a fraction or a currency, {@code 2-} is more likely a grade than a number. */
  private static final Pattern FRACTION = Pattern.compile(".*[.,]\\d+");

  /** A dash in place of the cents. */
  private static final Pattern WHOLE = Pattern.compile("(?<=\\d[.,])(?:--?|—)(?!\\d)");

  private AccountingFormats() {}

  /**
   * {@code $(3.00)} and {@code $3.00-} as {@code -$3.00}; {@code $-} as {@code $0}; {@code 12,-} as
   * {@code 12,00}. Other text is unchanged.
   */
  static String plain(String text) {
    if (text.indexOf('(') < 0 && text.indexOf('-') < 0 && text.indexOf('—') < 0) {
      return text;
    }
    Matcher whole = WHOLE.matcher(text);
    if (whole.find()) {
      return plain(whole.replaceFirst("00"));
    }
    Matcher parts = AMOUNT.matcher(text);
    if (!parts.matches()) {
      return text;
    }
    String before = part(parts, "before");
    String digits = part(parts, "digits");
    String after = part(parts, "after");
    String end = part(parts, "end");
    boolean money = !before.isEmpty() || (!after.isEmpty() && !after.equals("%"));
    int opened = count(parts, "outer") + count(parts, "inner");
    int closed = count(parts, "close") + (end.equals(")") ? 1 : 0);
    int dashes = count(parts, "dash") + (end.equals("-") ? 1 : 0);
    if (opened != closed || opened + dashes != 1) {
      return text;
    }
    if (digits.isEmpty()) {
      return money && dashes == 1 ? before + "0" + after : text;
    }

    return opened == 1 || money || FRACTION.matcher(digits).matches()
        ? "-" + before + digits + after
        : text;
  }

  private static int count(Matcher parts, String group) {
    return parts.group(group) == null ? 0 : 1;
  }
}
