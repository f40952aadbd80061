package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.Test;

/** Files of every format, mutated. None has a name that gives its format away. */
class FileFuzzTest extends CommandLines {
  private static final String[] CELLS = {
    ";",
    "|",
    "\"\"",
    "\r\n",
    "\n\n",
    "sep=",
    "Total",
    "# ",
    "(",
    "€",
    "%",
    "1,234",
    "31/02/2025",
    "NA",
    "\u00A0",
    "\u001A"
  };

  private final SampleFiles sales = new SampleFiles(0, 8);

  @Test
  void text() throws Exception {
    String european =
        """
        Sales of January

        y;x;shop.city;at;v
        "1.234,5";12 €;Zürich;31.01.2025 10:00;[1,2]
        (3,5);4,90 €; "Oslo" ;Fri, January 31st, 2025;[3,4]
        Total;7;;;
        """;
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
      out.write(sales.csv().getBytes(UTF_8));
    }
    new Fuzzer(
            List.of(
                sales.csv().getBytes(UTF_8),
                european.getBytes(UTF_8),
                european.getBytes("windows-1252"),
                european.replace(';', '\t').getBytes(UTF_16),
                "\"y\" \"x\"\n\"1\" 2 3\n\"2\" 4 5\n".getBytes(UTF_8),
                String.join("\n", sales.objects()).getBytes(UTF_8),
                ("[" + String.join(",\n", sales.objects()) + "]").getBytes(UTF_8),
                zipped.toByteArray()))
        .inserting(CELLS)
        .refusingWith(InputException.class)
        .run(1000, FileFuzzTest::readAll);
  }

  @Test
  void avroContainers() throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    for (String codec : List.of("null", "deflate", "snappy", "zstandard", "bzip2")) {
      sales.avro(folder.resolve(codec), codec);
      seeds.add(Files.readAllBytes(folder.resolve(codec)));
    }
    new Fuzzer(seeds).refusingWith(InputException.class).run(400, FileFuzzTest::readAll);
  }

  @Test
  void parquet() throws Exception {
    sales.parquet(
        folder.resolve("1"), CompressionCodecName.UNCOMPRESSED, WriterVersion.PARQUET_1_0);
    sales.parquet(
        folder.resolve("2"), CompressionCodecName.UNCOMPRESSED, WriterVersion.PARQUET_2_0);
    sales.parquet(folder.resolve("3"), CompressionCodecName.SNAPPY, WriterVersion.PARQUET_2_0);
    new Fuzzer(contents("1", "2", "3"))
        .refusingWith(InputException.class)
        // Parquet's own decoders trust the counts within a page; only the heap bounds those.
        .allocating(Long.MAX_VALUE)
        .run(250, FileFuzzTest::readAll);
  }

  @Test
  void compressedFilesAndWorkbooks() throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    for (String name : List.of(".csv.zst", ".csv.bz2", ".csv.xz", ".xlsx", "-brotli.parquet")) {
      seeds.add(SavedByOthers.fixture("tiny" + name));
    }
    new Fuzzer(seeds)
        .refusingWith(InputException.class)
        .allocating(Long.MAX_VALUE)
        .run(150, FileFuzzTest::readAll);
  }

  @Test
  void sheets() throws Exception {
    Map<String, byte[]> parts = new HashMap<>();
    try (ZipInputStream zip =
        new ZipInputStream(new ByteArrayInputStream(SavedByOthers.fixture("tiny.xlsx")))) {
      for (ZipEntry part = zip.getNextEntry(); part != null; part = zip.getNextEntry()) {
        parts.put(part.getName(), zip.readAllBytes());
      }
    }
    String sheet = "xl/worksheets/sheet1.xml";
    new Fuzzer(List.of(parts.get(sheet)))
        .refusingWith(InputException.class)
        .run(
            150,
            xml -> {
              parts.put(sheet, xml);
              return readAll(SavedByOthers.zip(parts));
            });
  }

  @Test
  void savedFits() throws Exception {
    write("rows.csv", rows(1, 12, "p", "q"));
    for (String name : List.of("f.json", "f.csv", "f.avro")) {
      succeed("fit @rows.csv --formula y~a+factor(c) --set nlambda=2 --output @" + name);
    }
    new Fuzzer(contents("f.json", "f.csv", "f.avro"))
        .run(
            40,
            input ->
                succeeds(input, "predict @mutant @rows.csv")
                    && succeeds(input, "plot @mutant --output @p.svg"));
  }

  @Test
  void savedStatistics() throws Exception {
    write("rows.csv", rows(1, 12, "p", "q"));
    succeed("fit @rows.csv --formula y~a+factor(c) --folds 2 --save-stats @s.json");
    write(
        "xtx.json",
        """
        {"features":["a","b"],"targets":["y"],"n":20,"xtx":[[4,1],[1,3]],"xty":[[2],[1]],"yty":[9]}
        """);
    new Fuzzer(contents("s.json", "xtx.json"))
        .run(50, input -> succeeds(input, "solve @mutant --set nlambda=3"));
  }

  private boolean succeeds(byte[] input, String command) throws IOException {
    Files.write(folder.resolve("mutant"), input);
    Result result = run(command);
    for (int line = 0; line < result.err().size(); line++) {
      if (result.err().get(line).matches("gramstream: (this is a bug|out of memory).*")) {
        throw new AssertionError(result.err().stream().skip(line).limit(8).toList());
      }
    }
    return result.status() == 0;
  }

  private List<byte[]> contents(String... names) throws IOException {
    List<byte[]> contents = new ArrayList<>();
    for (String name : names) {
      contents.add(Files.readAllBytes(folder.resolve(name)));
    }
    return contents;
  }

  private static boolean readAll(byte[] input) {
    try (RowSource rows = RowSources.open(new ByteArrayInputStream(input), "mutant")) {
      long chars = rows.preview().stream().flatMap(List::stream).mapToLong(String::length).sum();
      while (rows.next()) {
        for (int column = 0; column < rows.columns().size(); column++) {
          chars += rows.cell(column).length();
        }
      }
      return chars > 0;
    }
  }
}
