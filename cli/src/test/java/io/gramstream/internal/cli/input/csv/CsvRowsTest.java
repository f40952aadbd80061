package io.gramstream.internal.cli.input.csv;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CsvRowsTest {
  private static final String CLEAN = "größe,note\n1.5,\"a, \"\"b\"\"\"\n,c\n";
  private static final String MANY_ROWS = "a,b\r\n" + "1,2\r\n".repeat(50_000);

  static Stream<Arguments> savedForms() throws IOException {
    return Stream.of(
        argumentSet("clean", utf8(CLEAN)),
        argumentSet("no last newline", utf8(CLEAN.stripTrailing())),
        argumentSet("CRLF", utf8(CLEAN.replace("\n", "\r\n"))),
        argumentSet("CR", utf8(CLEAN.replace("\n", "\r"))),
        argumentSet("UTF-8 mark", utf8("\uFEFF" + CLEAN.replace("größe", "\"größe\""))),
        argumentSet("UTF-16LE", ("\uFEFF" + CLEAN).getBytes(UTF_16LE)),
        argumentSet("UTF-16BE", ("\uFEFF" + CLEAN).getBytes(UTF_16BE)),
        argumentSet("UTF-32LE", ("\uFEFF" + CLEAN).getBytes(Charset.forName("UTF-32LE"))),
        argumentSet("blank lines", utf8("\n" + CLEAN.replace("\n", "\n\n  \n,\n"))),
        argumentSet("padded", utf8(" größe\u00A0, note \n 1.5\t, \"a, \"\"b\"\"\" \n , c\n")),
        argumentSet("row names", utf8("\"\",größe,note\n1,1.5,\"a, \"\"b\"\"\"\n2,,c\n")),
        argumentSet("empty last column", utf8(CLEAN.replace("\n", ",\n"))),
        argumentSet("UTF-16LE unmarked", CLEAN.getBytes(UTF_16LE)),
        argumentSet("UTF-16BE unmarked", CLEAN.getBytes(UTF_16BE)),
        argumentSet("Latin-1", CLEAN.getBytes(ISO_8859_1)),
        argumentSet("tabs", utf8(separated("\t"))),
        argumentSet("bars", utf8(separated("|"))),
        argumentSet("semicolons", utf8(separated(";").replace("1.5", "1,5"))),
        argumentSet("padded semicolons", utf8(separated(" ; "))),
        argumentSet("declared", utf8("sep=:\r\n" + separated(":"))),
        argumentSet("title", utf8("Sizes\n\n" + CLEAN)),
        argumentSet("padded title", utf8("Sizes,\n,\n" + CLEAN)),
        argumentSet("title with commas", utf8("Sizes, by day, 2025\n" + separated(";"))),
        argumentSet("details", utf8("From:,2025-01-01\n# Source: a, b\n" + CLEAN)),
        argumentSet("commented header", utf8("# " + CLEAN)),
        argumentSet("footer", utf8(CLEAN + "Total,\n(2 rows)\nSource: a survey,\n")),
        argumentSet("header again", utf8(CLEAN.replace("\n,c", "\ngröße,note\n,c"))),
        argumentSet("rows end in a comma", utf8("größe,note\n1.5,\"a, \"\"b\"\"\",\n,c,\n")),
        argumentSet(
            "write.table",
            utf8("\"größe\" \"note\"\n\"1\" 1.5 \"a, \"\"b\"\"\"\n\"2\" \"\" \"c\"\n")),
        argumentSet("gzip", gzip(CLEAN)),
        argumentSet("gzip in two members", gzip(CLEAN.substring(0, 9), CLEAN.substring(9))));
  }

  @ParameterizedTest
  @MethodSource
  void savedForms(byte[] file) {
    assertThat(read(file))
        .containsExactly(List.of("größe", "note"), List.of("1.5", "a, \"b\""), List.of("", "c"));
  }

  static Stream<Arguments> faults() throws IOException {
    byte[] zipped = gzip(MANY_ROWS);
    byte[] damaged = zipped.clone();
    damaged[damaged.length - 6] ^= 1;
    return Stream.of(
        argumentSet("empty", utf8(""), "f: the file is empty"),
        argumentSet("blank", utf8("\n \n"), "f: the file is empty"),
        argumentSet(
            "short row", utf8("a,b\n1,2\n\n3\n"), "f:4: the row has 1 cell, but the header has 2"),
        argumentSet("long row", utf8("a,b\n1,2,3\n"), "f:2: the row has 3 cells"),
        argumentSet(
            "open quote", utf8("a,b\n1,2\n3,\"x\n4,y\n"), "f:3: a quote is opened and never"),
        argumentSet(
            "open padded quote", utf8("a, b\n3, \"x\n4, y\n"), "f:2: a quote is opened and never"),
        argumentSet(
            "two open quotes", utf8("a,b\n1,\"x\n2,\"y\n"), "f:2: text follows a closing quote"),
        argumentSet(
            "late padded quote", utf8(MANY_ROWS + "1, \"x\"\n"), "f:50002: a space comes before"),
        argumentSet(
            "twin columns", utf8("a,b, a\n1,2,3\n"), "f:1: the header has two columns named 'a'"),
        argumentSet(
            "shifted", utf8("a,b,\n1,2,\n1,2,3\n"), "f:3: column 3 has a value, but no name"),
        argumentSet("bare decimal commas", utf8("a,b\n1,2,5\n2,3,5\n"), "f:2: the row has 3 cells"),
        argumentSet("cut short", utf8("a,b\nOslo,2\nOs"), "f:3: the row has 1 cell"),
        argumentSet(
            "remark amid rows", utf8("a,b\n1,2\nsee below\n3,4"), "f:3: the row has 1 cell"),
        argumentSet(
            "Cyrillic",
            (MANY_ROWS + "1,Тула\n").getBytes(Charset.forName("windows-1251")),
            "f:50002: 'Òóëà' is not UTF-8 text; name the file's code page, as in --encoding"),
        argumentSet("NUL", utf8("a,b\n1,x\0\n"), "f:2: this is binary data, or text with"),
        argumentSet("cut gzip", Arrays.copyOf(zipped, zipped.length - 20), "the file is cut short"),
        argumentSet("cut gzip header", Arrays.copyOf(zipped, 4), "f: the gzip data ends early"),
        argumentSet("damaged gzip", damaged, "the gzip data is damaged"),
        argumentSet("long cell", utf8("a,b\n1," + "x".repeat(2 << 20)), "f:2: a cell is longer"),
        argumentSet(
            "endless cell", utf8("a,b\n1,\"" + "x".repeat(9 << 20)), "f:2: a cell is longer"),
        argumentSet(
            "endless padded cell",
            utf8("a,b\n1, \"" + "x".repeat(9 << 20)),
            "f:2: a cell is longer"),
        argumentSet(
            "endless row", utf8("a,b\n" + ",".repeat(2 << 20)), "f:2: a row has more than"));
  }

  @ParameterizedTest
  @MethodSource
  void faults(byte[] file, String message) {
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aRowsLocationIsTheLineOnWhichItStarts() {
    try (RowSource rows = open(utf8("a,b\n\n1,\"x\ny\"\n2,z\n"))) {
      assertThat(rows.next()).isTrue();
      assertThat(rows.location()).isEqualTo("f:3");
      assertThat(rows.cell(1)).isEqualTo("x\ny");
      assertThat(rows.next()).isTrue();
      assertThat(rows.location()).isEqualTo("f:5");
      assertThat(rows.next()).isFalse();
    }
  }

  @Test
  void noRowIsLostWhereTheSampleEnds() {
    assertThat(read(utf8(MANY_ROWS)))
        .hasSize(50_001)
        .containsOnly(List.of("a", "b"), List.of("1", "2"));
  }

  private static List<List<String>> read(byte[] file) {
    try (RowSource rows = open(file)) {
      List<List<String>> table = new ArrayList<>(List.of(rows.columns()));
      while (rows.next()) {
        table.add(IntStream.range(0, rows.columns().size()).mapToObj(rows::cell).toList());
      }
      return table;
    }
  }

  private static RowSource open(byte[] file) {
    return RowSources.open(new ByteArrayInputStream(file), "f");
  }

  private static String separated(String by) {
    return "größe" + by + "note\n1.5" + by + "\"a, \"\"b\"\"\"\n" + by + "c\n";
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  private static byte[] gzip(String... members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String member : members) {
      try (OutputStream zip = new GZIPOutputStream(bytes)) {
        zip.write(utf8(member));
      }
    }
    return bytes.toByteArray();
  }
}
