package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.schemas.PathRecord;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every format gives the fit of the same rows as CSV, and damage is never ignored. */
class FileFormatsTest extends CommandLines {
  private static final String MODEL =
      " --json --set nlambda=5 --time at --half-life 2h --formula " + SampleFiles.FORMULA;

  private final SampleFiles sales = new SampleFiles(0, 300);
  private final String lines = String.join("\n", sales.objects());
  private List<PathRecord> expected;

  @BeforeEach
  void fitTheCsv() throws IOException {
    write("s.csv", sales.csv());
    write("s.jsonl", lines);
    expected = succeed("fit @s.csv" + MODEL).fits();
  }

  @Test
  void jsonInEveryLayout() throws IOException {
    String array = "[" + String.join(",", sales.objects()) + "]";
    for (String text :
        List.of(
            lines,
            "\uFEFF\r\n" + lines.replace("\n", "\r\n\r\n"),
            lines.replace("\n", ",\r"),
            lines.replace("\"x\"", "\" X \"").replace("\"shop\"", "\"Shop\""),
            lines
                .replaceAll("\"x\":([^,]+)", "\"x\":\"$1\"")
                .replaceAll("2020-09-(\\d\\d)T(.{8})Z", "$1.09.2020 $2"),
            lines.replace("{", "{\n  ").replace(",", ",\n  "),
            array,
            array.replace("[", "[\n").replace(",", " ,\n"))) {
      write("any", text);
      assertSameFit("@any");
    }
    Files.writeString(folder.resolve("any"), array, StandardCharsets.UTF_16);
    assertSameFit("@any");
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2", "xz"})
  void avro(String codec) throws IOException {
    sales.avro(folder.resolve("any"), codec);
    assertSameFit("@any");
    byte[] whole = Files.readAllBytes(folder.resolve("any"));
    for (int length : new int[] {30, whole.length / 2, whole.length - 1}) {
      Files.write(folder.resolve("cut"), Arrays.copyOf(whole, length));
      assertRefused("fit @cut" + MODEL, 1, "the file is cut short");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "deflate", "snappy"})
  void avroRecordsThatCrossTheWindowOfALargeBlock(String codec) throws IOException {
    for (SampleFiles large :
        List.of(new SampleFiles(0, 700, 1000), new SampleFiles(0, 4, 300_000))) {
      large.avro(folder.resolve("large"), codec);
      write("large.jsonl", String.join("\n", large.objects()));
      String model = " --json --set nlambda=3 --formula y~x+vector(v,2)";
      assertSamePaths(
          succeed("fit @large" + model).fits(), succeed("fit @large.jsonl" + model).fits());
    }
  }

  @Test
  void aHugeCellIsBlamedOnAQuoteOnlyIfItMayBe() throws IOException {
    write("long.csv", "x,y\n1,2\n3," + "a".repeat(5 << 20) + "\n");
    assertRefused(
        "fit @long.csv --formula y~x",
        1,
        "long.csv:3: a cell is longer than the limit of 1048576 characters (a row's is 67108864); shorten it");
    write("open.csv", "x,y\n1,2\n3,\"" + "4,5\n".repeat(5 << 18));
    assertRefused("fit @open.csv --formula y~x", 1, "is a quote left open?");
  }

  @ParameterizedTest
  @CsvSource({"UNCOMPRESSED,PARQUET_1_0", "SNAPPY,PARQUET_2_0", "ZSTD,PARQUET_1_0"})
  void parquet(CompressionCodecName codec, WriterVersion version) throws IOException {
    sales.parquet(folder.resolve("any"), codec, version);
    assertSameFit("@any");
    byte[] bytes = Files.readAllBytes(folder.resolve("any"));
    Files.write(folder.resolve("cut"), Arrays.copyOf(bytes, bytes.length - 9));
    assertRefused("fit @cut" + MODEL, 1, "the file is cut short");
    bytes[200] ^= 1;
    Files.write(folder.resolve("any"), bytes);
    assertRefused("fit @any" + MODEL, 1, "checksum is wrong");
  }

  @Test
  void parquetOfAnotherWriter() throws IOException {
    for (String name : List.of("gzip.parquet", "lz4.parquet", "types.parquet")) {
      try (InputStream in = getClass().getResourceAsStream(name)) {
        Files.copy(in, folder.resolve(name));
      }
      try (RowSource rows = open(name)) {
        assertThat(rows.preview())
            .hasSize(40)
            .last()
            .matches(row -> row.subList(0, 2).equals(List.of("39", "2.0")));
      }
    }
    try (RowSource rows = open("types.parquet")) {
      assertThat(new String(rows.firstRecords().get(3).json(), UTF_8).replace('"', '\''))
          .isEqualTo(
              "{'i':3,'y':2.0,'single':0.3,'small':0.75,'large':0.75,'unsigned':18446744073709551612,"
                  + "'day':'2025-02-02','moment':'2025-01-30T13:00:00.250','clock':45005000000,"
                  + "'uuid':'00000000-0000-0001-0000-000000000002','even':false,'maybe':null,"
                  + "'shop':{'city':'Bern','size':3},'list':[3,null,2],'map':{'a':3,'b':1},'structs':[{'k':3}]}");
    }
  }

  @Test
  void gzipAndStdinOfEachFormat() throws IOException {
    sales.avro(folder.resolve("s.avro"), "null");
    sales.parquet(
        folder.resolve("s.parquet"), CompressionCodecName.SNAPPY, WriterVersion.PARQUET_1_0);
    InputStream stdin = System.in;
    for (String name : List.of("s.csv", "s.jsonl", "s.avro", "s.parquet")) {
      try (OutputStream out =
          new GZIPOutputStream(Files.newOutputStream(folder.resolve("zipped")))) {
        Files.copy(folder.resolve(name), out);
      }
      assertSameFit("@zipped");
      try {
        System.setIn(new ByteArrayInputStream(Files.readAllBytes(folder.resolve(name))));
        assertSameFit("-");
      } finally {
        System.setIn(stdin);
      }
    }
  }

  @Test
  void aFolderIsItsDataFilesInOrder() throws IOException {
    Files.createDirectories(folder.resolve("all/b/_temporary"));
    assertRefused("fit @all" + MODEL, 1, "the folder has no data file");
    new SampleFiles(0, 0).avro(folder.resolve("all/0.avro"), "null");
    write("all/a.csv", new SampleFiles(0, 100).csv());
    new SampleFiles(100, 200).avro(folder.resolve("all/b/1.avro"), "deflate");
    write("all/c.json", String.join("\n", new SampleFiles(200, 300).objects()));
    write("all/empty.json", "");
    for (String other : List.of("_SUCCESS", ".a.csv.crc", "b/_temporary/d.csv")) {
      write("all/" + other, "no data");
    }
    // Folds are assigned by position, so they show the order.
    assertSamePaths(
        succeed("fit @all --folds 3" + MODEL).fits(),
        succeed("fit @s.csv --folds 3" + MODEL).fits());
    assertThat(run("fit @all --output @all/a.csv" + MODEL).status()).isEqualTo(2);
  }

  @Test
  void aMalformedLineRejectsOnlyItself() throws IOException {
    write("bad.jsonl", "{\"y\": 1,\n" + lines + "\n[1]\n{\"y\":\"open\n");
    Result result = succeed("fit @bad.jsonl" + MODEL);
    assertSamePaths(result.fits(), expected);
    assertThat(String.join("\n", result.err()))
        .contains(
            "3 rows rejected",
            "bad.jsonl:1: not JSON: it ends too early (1 more like it)",
            "bad.jsonl:302: not a JSON object");
    assertRefused("fit @bad.jsonl --strict" + MODEL, 1, "bad.jsonl:1: not JSON");
    write("cut.json", "[" + String.join(",\n", sales.objects()));
    assertRefused("fit @cut.json" + MODEL, 1, "cut.json:300: the JSON array has no end");
    write("wrapped.json", "{\"data\": [{\"y\": 1}]}");
    assertRefused("fit @wrapped.json" + MODEL, 2, "the file is one object");
  }

  @Test
  void aFieldMayAppearLateButMustAppear() throws IOException {
    assertRefused(
        "fit @s.jsonl --formula y~shop.ctiy",
        2,
        "no record has the field 'shop.ctiy'; the nearest is 'shop.city'");
    write("early.jsonl", "{\"y\":1,\"rate\":2}\n".repeat(1500));
    write("late.jsonl", read("early.jsonl") + "{\"y\":4,\"late\":1}");
    String model = " --json --set method=ols --missing zero --formula y~late";
    assertRefused("fit @early.jsonl @early.jsonl" + model, 2, "the nearest is 'rate'");
    PathRecord fit = succeed("fit @early.jsonl @late.jsonl @early.jsonl" + model).fits().get(0);
    assertThat(fit.getPath().get(0).getCoefficients().get("late")).isCloseTo(3, within(1e-9));
  }

  @Test
  void theDotGroupsAndKeptFieldsReachIntoRecords() throws IOException {
    sales.avro(folder.resolve("s.avro"), "null");
    assertThat(succeed("fit @s.avro --json --formula y~old").fits().get(0).getRows())
        .isEqualTo(300);
    String grouped = " --json --group-by shop.city --formula y~x";
    write("fit.json", String.join("\n", succeed("fit @s.csv" + grouped).out()));
    List<String> scores = succeed("predict @fit.json @s.csv --keep shop.city,y").out();
    for (String file : List.of("@s.jsonl", "@s.avro")) {
      assertThat(
              succeed("fit " + file + " --json --time at --formula y~.")
                  .fits()
                  .get(0)
                  .getFeatures())
          .containsExactly("x", "shop.city=Oslo", "shop.city=Zürich", "shop.city=a]b}");
      assertThat(
              succeed("fit " + file + " --json --formula y~.-at-shop").fits().get(0).getFeatures())
          .containsExactly("x");
      assertSamePaths(
          succeed("fit " + file + grouped).fits(), succeed("fit @s.csv" + grouped).fits());
      assertThat(succeed("predict @fit.json " + file + " --keep shop.city,y").out())
          .isEqualTo(scores);
    }
    write("bad.jsonl", sales.objects().get(0) + "\n" + sales.objects().get(1) + "}\n");
    assertThat(succeed("predict @fit.json @bad.jsonl --keep shop.city,y").out())
        .containsExactly(scores.get(0), scores.get(1), ",,");
  }

  private RowSource open(String name) throws IOException {
    return RowSources.open(Files.newInputStream(folder.resolve(name)), name);
  }

  private void assertSameFit(String files) {
    Result result = succeed("fit " + files + MODEL);
    assertThat(result.err()).isEmpty();
    assertSamePaths(result.fits(), expected);
  }

  @Test
  void aParquetGroupThatCountsTooFewRowsIsRefused() throws IOException {
    Path file = folder.resolve("s.parquet");
    new SampleFiles(0, 30)
        .parquet(file, CompressionCodecName.UNCOMPRESSED, WriterVersion.PARQUET_1_0);
    byte[] bytes = Files.readAllBytes(file);
    int length = Integer.reverseBytes(ByteBuffer.wrap(bytes).getInt(bytes.length - 8));
    int start = bytes.length - 8 - length;
    FileMetaData footer = Util.readFileMetaData(new ByteArrayInputStream(bytes, start, length));
    footer.getRow_groups().get(0).setNum_rows(20);
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(bytes, 0, start);
      Util.writeFileMetaData(footer, out);
      out.write(bytes, bytes.length - 8, 8);
    }
    assertRefused(
        "fit @s.parquet --formula y~x", 1, "a row group counts 20 rows, and its columns do not");
  }
}
