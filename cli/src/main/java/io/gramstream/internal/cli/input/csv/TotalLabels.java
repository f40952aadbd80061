package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.cli.input.text.InvalidUtf8;
import java.util.Locale;
import java.util.Set;

/** The words with which spreadsheets, pandas and people label a row of totals. */
final class TotalLabels {
  private static final int MAX_LENGTH = 24;

  private static final Set<String> CERTAIN =
      words(
          """
          total, totals, totale, totales, sum, summe, gesamt, totaal, summa, 合计, 合計, итого,
          grand total, grand totals, grand totale, grand totales, subtotal, subtotals, subtotale,
          subtotales, sub-total, sub-totals, sub-totale, sub-totales, gesamtergebnis, gesamtsumme,
          zwischensumme, total général, sous-total, total general, total geral, totale complessivo,
          eindtotaal, subtotaal, totalsumma, hovedtotal, suma końcowa, celkový součet,
          kaikki yhteensä, végösszeg, genel toplam, общий итог, 总计, 總計, 総計, 小计, 小計, 총합계
          """);

  private static final Set<String> POSSIBLE =
      words(
          """
          all, (all), overall, average, mean, grand average, insgesamt, ergebnis, mittelwert,
          ensemble, somme, moyenne, suma, soma, somma, promedio, totalt, i alt, yhteensä, razem,
          ogółem, celkem, összesen, összeg, toplam, σύνολο, итог, всего, разом, всього, jumlah,
          汇总, 合計値, 集計, 计, 計, 平均, 합계, 소계, 요약, المجموع, الإجمالي
          """);

  private TotalLabels() {}

  /** Whether a cell can hardly mean anything else at the end of a table. */
  static boolean isCertain(String cell) {
    return CERTAIN.contains(key(cell));
  }

  /** Whether a cell may label totals, but may also be a value like any other. */
  static boolean isPossible(String cell) {
    String key = key(cell);
    return CERTAIN.contains(key) || POSSIBLE.contains(key);
  }

  /** Whether a cell is a group's name with such a word before or after it: {@code North Total}. */
  static boolean isOfGroup(String cell, String group) {
    int rest = cell.length() - group.length();
    return rest > 0
        && rest <= MAX_LENGTH
        && !group.isEmpty()
        && ((cell.startsWith(group) && isPossible(trim(cell.substring(group.length()))))
            || (cell.endsWith(group) && isPossible(trim(cell.substring(0, rest)))));
  }

  private static String trim(String text) {
    return text.replaceAll("^[ :-]+|[ :-]+$", "");
  }

  private static String key(String cell) {
    if (cell.length() > MAX_LENGTH) {
      return "";
    }
    String lower = InvalidUtf8.asWindows1252(cell).toLowerCase(Locale.ROOT);
    return lower.endsWith(":") ? lower.substring(0, lower.length() - 1).strip() : lower;
  }

  private static Set<String> words(String list) {
    return Set.of(list.strip().split(",\\s+"));
  }
}
