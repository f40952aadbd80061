package io.gramstream.internal.cli.input.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.cli.input.text.DecodedText;
import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Mixes fast-path and parser lines at random, and checks the cells that were written. */
class UnquotedLinesTest {
  private static final List<String> ENDINGS = List.of("\n", "\n", "\n", "\r\n", "\r");
  private static final List<String> ODD_CELLS =
      List.of(
          "",
          "-",
          ".",
          "-.",
          "1.2.3",
          "1e5",
          "+4",
          "--1",
          "a b",
          "é",
          "-0",
          "5.",
          "1234567890.1234567");

  private final Random random = new Random(8);

  @Test
  void everyRecordComesInOrderWithItsLineAndItsNumbers() {
    StringBuilder file = new StringBuilder();
    List<List<String>> written = new ArrayList<>();
    List<Long> lines = new ArrayList<>();
    long line = 1;
    for (int row = 0; row < 20_000; row++) {
      List<String> cells = new ArrayList<>(List.of(String.valueOf(row)));
      lines.add(line++);
      file.append(row);
      // One line is longer than the buffer.
      for (int cell = 0; cell < (row == 9_000 ? 20_000 : 3); cell++) {
        int kind = row == 9_000 ? 4 : random.nextInt(30);
        String value = kind == 0 ? "two,\nlines" : kind < 4 ? pick(ODD_CELLS) : decimal();
        boolean quoted = kind == 0 || kind == 1;
        file.append(',')
            .append(quoted ? '"' + value + '"' : kind == 2 ? " " + value + "\t" : value);
        line += kind == 0 ? 1 : 0;
        cells.add(value);
      }
      written.add(cells);
      file.append(pick(ENDINGS));
      if (random.nextInt(50) == 0) {
        file.append("\r\n");
        line++;
      }
    }

    CsvTokenizer records = open(file.toString());
    for (int row = 0; row < written.size(); row++) {
      CsvRecord record = records.next();
      assertThat(record.cells()).isEqualTo(written.get(row));
      assertThat(record.line()).isEqualTo(lines.get(row));
      for (int cell = 0; cell < record.size(); cell++) {
        assertThat((Double) record.number(cell, DecimalMark.POINT))
            .isEqualTo((Double) parsed(record.cell(cell)));
      }
    }
    assertThat(records.next()).isNull();
  }

  private String decimal() {
    return BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(9))
        .toPlainString();
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static double parsed(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private static CsvTokenizer open(String file) {
    FileSettings commas =
        new FileSettings(null, null, ',', null, null, null, null, null, warning -> {});
    CsvText text =
        new CsvText(
            DecodedText.open(new ByteArrayInputStream(file.getBytes(UTF_8)), "f", commas), commas);
    assertThat(UnquotedLines.supports(text)).isTrue();
    return new CsvTokenizer(text, "f");
  }
}
