package io.gramstream.internal.cli.input.locale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.RowSource;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValueNormalizerTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          1,234.50 & 2,000 & n/a          | 1234.50 & 2000 & _
          2.000 & 1.234,5 & -0,25         | 2000 & 1234.5 & -0.25
          1.234 & 0.125                   | 1.234 & 0.125
          1 234,5 & 1'234 & 1\u202F000    | 1234.5 & 1234 & 1000
          12,34,567 & 1,000,000           | 1234567 & 1000000
          $4.90 & -$5 & ($1,200.00)       | 4.90 & -5 & -1200.00
          4,90 € & −1,5E+03               | 4.90 & -1.5E+03
          $- & $ - & $(300.00) & $ (1,200.50) | 0 & 0 & -300.00 & -1200.50
          - € & (4,90) € & 1.200,50- € & 12,- € | 0 & -4.90 & -1200.50 & 12.00
          300.00- & (12.5) & 1'200.– & 2- & - | -300.00 & -12.5 & 1200.00 & 2- & _
          (12.5)% & (1%) & -% & (5 & (-5) & 1% & 2% | -0.125 & -0.01 & -% & (5 & (-5) & 0.01 & 0.02
          10 USD & 20 USD                 | 10 USD & 20 USD
          12.5% & 100 %                   | 0.125 & 1.00
          １２.５ & 007 & +44 & oops & NaN | 12.5 & 007 & +44 & oops & NaN
          1 & 2 & 1,23,4 & 1.2.3          | 1 & 2 & 1,23,4 & 1.2.3
          None & mild & n/a & 1,5 & bad   | None & mild & n/a & 1,5 & bad
          03/04/2025 & 13/04/2025 & NULL  | 2025-04-03 & 2025-04-13 & _
          3/4/25 & 4/13/99 12:05 AM       | 2025-03-04 & 1999-04-13T00:05:00
          01.01.2025 & 31.01.2025 7:05:09 | 2025-01-01 & 2025-01-31T07:05:09
          2025/1/2 & 2025年1月2日          | 2025-01-02 & 2025-01-02
          2-Jan-25 & Sept. 3rd, 2025      | 2025-01-02 & 2025-09-03
          Thu, 2 Jan 2025 13:00:00 +0100  | 2025-01-02T13:00:00+0100
          2025-01-02 & 31/02/2025         | 2025-01-02 & 31/02/2025
          192.168.100.101                 | 192.168.100.101
          1.2.10 & 1.3.11                 | 1.2.10 & 1.3.11
          """)
  void normalisesAColumn(String written, String clean) {
    String file = "id;v\n1;" + written.replace(" & ", "\n1;");
    List<String> expected = List.of(clean.replace("_", "").split(" & ", -1));
    try (RowSource rows = open(file)) {
      assertThat(rows.preview().stream().map(row -> row.get(1)).toList()).isEqualTo(expected);
      assertThat(lastColumn(rows)).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a;v & 0,5;1.234                | 1234
          a;v & 0.5;1,234                | 1234
          a,v & x,1.234                  | 1.234
          a,v & 0.5,"1,234"              | 1234
          a,v & 13/01/2025,03/04/2025    | 2025-04-03
          a,v & 03/04/2025,1             | 1
          a,a,v & 1,2,3                  | 3
          a,,v & 1,2,3                   | 3
          Report & id,2024,2025 & 1,2,3  | 3
          firm,v & Total,1 & BP,2        | 1
          """)
  void otherColumnsResolveAmbiguityAndCauseNoErrors(String lines, String first) {
    try (RowSource rows = open(lines.replace(" & ", "\n"))) {
      assertThat(lastColumn(rows)).first().isEqualTo(first);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a;v & 1;1.234         | --decimal point for 1.234, or --decimal comma for 1234
          a,v & 1,"1,234"       | --decimal point for 1234, or --decimal comma for 1.234
          a,v & "1,2",1.234     | f:2: 'v' is '1.234', which can be read in two ways
          a,v & 1,03/04/2025    | --date-order dmy for 2025-04-03, or --date-order mdy for 2025-03-04
          a,v & 1,$1 & 1,€2     | f:3: 'v' is '€2', but earlier values are in $
          """)
  void anAmbiguousValueIsAnErrorThatNamesTheFlag(String lines, String message) {
    assertThatThrownBy(() -> lastColumn(open(lines.replace(" & ", "\n"))))
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1.234|1,5", "1,5|1.5", "13/04/2025|04/13/2025"})
  void aLateContradictionStopsTheRun(String usual, String late) {
    String file = "a\tv\n" + ("1\t" + usual + "\n").repeat(2000) + "1\t" + late;
    assertThatThrownBy(() -> lastColumn(open(file)))
        .hasMessageContaining("f:2002: 'v' is '" + late + "', which does not fit '" + usual);
  }

  private static List<String> lastColumn(RowSource rows) {
    List<String> cells = new ArrayList<>();
    while (rows.next()) {
      cells.add(rows.cell(rows.columns().size() - 1));
    }
    return cells;
  }

  private static RowSource open(String file) {
    return RowSources.open(new ByteArrayInputStream(file.getBytes(UTF_8)), "f");
  }
}
