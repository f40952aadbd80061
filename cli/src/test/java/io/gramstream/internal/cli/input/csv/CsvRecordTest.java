package io.gramstream.internal.cli.input.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.cli.input.text.DecodedText;
import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CsvRecordTest {
  @Test
  void aNumberReadFromTheBufferIsTheJdksDouble() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      String text =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(-9, 30))
              .toString();
      assertThat(number(text, DecimalMark.POINT)).isEqualTo(Double.parseDouble(text));
      assertThat(number(text.replace('.', ','), DecimalMark.COMMA))
          .isEqualTo(Double.parseDouble(text));
    }
    for (String other : List.of("", "-", "1d", "0x1p3", "1e", "1e+", "1.2.3", "1,5", "Infinity")) {
      assertThat(number(other, DecimalMark.POINT)).as(other).isNaN();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          -12                 | -12   | -12   | -12
          +4                  | 4     | 4     | 4
          1e3                 | 1000  | 1000  | 1000
          1.000               | 1     | NaN   | NaN
          1.5e1               | 15    | NaN   | NaN
          1,5                 | NaN   | 1.5   | NaN
          1,5e1               | NaN   | 15    | NaN
          1000000000000000000 | 1e18  | 1e18  | 1e18
          12e                 | NaN   | NaN   | NaN
          """)
  void aCellIsANumberOnlyUnderItsOwnDecimalMark(
      String cell, Double withPoint, Double withComma, Double withNeither) {
    FileSettings settings =
        new FileSettings(null, null, ';', null, null, null, null, null, warning -> {});
    for (String line : List.of(cell + ";7\n", '"' + cell + "\";7\n")) {
      DecodedText text =
          DecodedText.open(new ByteArrayInputStream(line.getBytes(UTF_8)), "f", settings);
      CsvRecord record = new CsvTokenizer(new CsvText(text, settings), "f").next();
      assertThat((Double) record.number(0, DecimalMark.POINT)).isEqualTo(withPoint);
      assertThat((Double) record.number(0, DecimalMark.COMMA)).isEqualTo(withComma);
      assertThat((Double) record.number(0, null)).isEqualTo(withNeither);
      assertThat(record.cells()).containsExactly(cell, "7");
    }
  }

  private static double number(String text, DecimalMark mark) {
    CsvRecord record = new CsvRecord();
    record.add(text.toCharArray(), 0, text.length(), false);
    return record.number(0, mark);
  }
}
