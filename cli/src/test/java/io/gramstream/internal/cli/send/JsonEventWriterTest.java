package io.gramstream.internal.cli.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.RowSource;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonEventWriterTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1.50                     | 1.50
          -2E+07                   | -2E+07
          0.1                      | 0.1
          123456789012345678901234 | 123456789012345678901234
          007                      | "007"
          +44                      | "+44"
          .5                       | ".5"
          NaN                      | "NaN"
          NA                       | null
          ''                       | null
          true                     | true
          2024-01-02               | "2024-01-02"
          a\\é                     | "a\\\\é"
          """)
  void aCellKeepsItsValue(String cell, String json) {
    byte[] csv = ("id,v\n1," + cell).getBytes(UTF_8);
    try (RowSource rows = RowSources.open(new ByteArrayInputStream(csv), "f")) {
      assertThat(rows.next()).isTrue();
      assertThat(JsonEventWriter.write(rows))
          .asString(UTF_8)
          .isEqualTo("{\"id\":1,\"v\":" + json + "}");
    }
  }
}
