package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compressed files and archives are read within a limit, and other containers are named. */
class PackedFilesTest extends SavedByOthers {
  private static final String MODEL = OLS + "y~x";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tiny.csv.zip",
        "tiny.csv.zst",
        "tiny.csv.bz2",
        "tiny.csv.xz",
        "tiny.xlsx",
        "tiny-brotli.parquet",
        "tiny-polars.avro"
      })
  void fromAFileAFolderAndStdin(String name) throws IOException {
    byte[] bytes = fixture(name);
    save("all/nameless", bytes);
    save("wrapped", gzip(bytes));
    for (Result result :
        new Result[] {
          succeed("fit @all" + MODEL),
          succeed("fit @wrapped" + MODEL),
          piping(bytes, "fit -" + MODEL)
        }) {
      assertSlope(result, 3, 2);
      assertThat(result.err()).isEmpty();
    }
    save("cut", Arrays.copyOf(bytes, bytes.length - 3));
    assertRefused("fit @cut" + MODEL, 1, "the file is cut short");
  }

  @ParameterizedTest
  @ValueSource(strings = {"zst", "bz2", "xz"})
  void joinedMembersAreAllRead(String suffix) throws IOException {
    byte[] bytes = fixture("tiny.csv." + suffix);
    save("twice", bytes);
    Files.write(folder.resolve("twice"), bytes, StandardOpenOption.APPEND);
    assertSlope(succeed("fit @twice" + MODEL), 6, 2);
  }

  @Test
  void aZipIsAFolder() throws IOException {
    byte[] junk = {0, 5, 22, 7};
    save(
        "all.zip",
        zip(
            Map.of(
                "d/k=1/a.csv.gz", gzip(TINY.getBytes(UTF_8)),
                "d/k=2/b.parquet", fixture("tiny-brotli.parquet"),
                "d/k=3/c.xlsx", fixture("tiny.xlsx"),
                "d/README.md", junk,
                "__MACOSX/d/._a.csv", junk)));
    Result all = succeed("fit @all.zip" + OLS + "y~.");
    assertSlope(all, 9, 2);
    assertThat(all.fits().get(0).getFeatures()).containsExactly("x", "k");

    save(
        "late.zip",
        zip(Map.of("1.json", "{\"y\":1}".getBytes(UTF_8), "2", fixture("tiny-polars.avro"))));
    assertThat(succeed("fit @late.zip --missing zero" + MODEL).fits().get(0).getRows())
        .isEqualTo(4);

    save("none.zip", zip(Map.of("README", junk)));
    assertRefused("fit @none.zip" + MODEL, 1, "the zip has no data file");
    save("nested.zip", zip(Map.of("in.zip", fixture("tiny.csv.zip"))));
    assertRefused("fit @nested.zip" + MODEL, 1, "nested.zip/in.zip: a zip is not read here");
  }

  @Test
  void aZipsChecksumIsChecked() throws IOException {
    byte[] bytes = zip(Map.of("a.csv", TINY.getBytes(UTF_8)));
    int directory = new String(bytes, ISO_8859_1).indexOf("PK\1\2");
    bytes[directory + 16] ^= 1;
    save("a.zip", bytes);
    assertRefused("fit @a.zip" + MODEL, 1, "the size or checksum of a.csv is wrong");
  }

  @Test
  void aFileBesideItsUnpackedCopyDrawsAWarning() throws IOException {
    save("all/tiny.csv", TINY.getBytes(UTF_8));
    save("all/other.csv.xz", fixture("tiny.csv.xz"));
    assertThat(succeed("fit @all" + MODEL).err()).isEmpty();
    save("all/tiny.zip", fixture("tiny.csv.zip"));
    assertThat(succeed("fit @all" + MODEL).err())
        .singleElement()
        .asString()
        .contains("count twice");
  }

  @Test
  void aBombIsRefused() throws IOException {
    byte[] bytes = new byte[65 << 20];
    Arrays.fill(bytes, (byte) '\n');
    save("blank", Zstd.compress(bytes, 1));
    assertRefused("fit @blank" + MODEL, 1, "more than 16,777,216 lines in a row are empty");
    String limit = "it unpacks to over 64 MB and over 500 times its size";
    save("book", zip(Map.of("xl/workbook.xml", bytes)));
    assertRefused("fit @book" + MODEL, 1, limit);
    System.arraycopy("PAR1\u0015".getBytes(UTF_8), 0, bytes, 0, 5);
    save("layers", gzip(Zstd.compress(bytes, 1)));
    assertRefused("fit @layers" + MODEL, 1, limit);
    save("deep", gzip(gzip(gzip(gzip(TINY.getBytes(UTF_8))))));
    assertRefused("fit @deep" + MODEL, 1, "compressed more than 3 times over");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tiny.feather | Feather (Arrow IPC) file, which is not read; save it as Parquet",
        "foreign/t.arrows | Arrow IPC stream",
        "foreign/t.orc | ORC file",
        "foreign/t.xls | (xls)",
        "foreign/t.ods | (ods)",
        "foreign/t.sqlite | SQLite database",
        "foreign/t.pickle | Python pickle",
        "foreign/t.npy | NumPy array",
        "foreign/t.dta | Stata file",
        "foreign/t.html | XML or HTML",
        "foreign/t.tar.gz | tar archive",
        "foreign/password.zip | the zip has a password"
      })
  void anotherFormatIsNamed(String name, String words) throws IOException {
    save("nameless", fixture(name));
    assertRefused("fit @nameless" + MODEL, 1, words);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ORC", "BZh9", "PARE", "PK", "FEA1", "ARROW1", "X", "<id>"})
  void aHeaderThatLooksLikeAMagicNumberIsCsv(String column) throws IOException {
    write("a", column + ",x,y\na,1,2\nb,2,4.1\nc,3,6\n");
    assertSlope(succeed("fit @a" + MODEL), 3, 2);
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }
}
