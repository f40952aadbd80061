package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.schemas.PathRecord;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Command lines on the files that other programs wrote, which the resources' README lists. */
abstract class SavedByOthers extends CommandLines {
  static final String FILES = "src/test/resources/io/gramstream/cli/files/";
  static final String OLS = " --json --set method=ols --formula ";

  /** The rows of every tiny file. */
  static final String TINY = "x,y\n1,2\n2,4.1\n3,6\n";

  static byte[] fixture(String name) throws IOException {
    return Files.readAllBytes(Path.of(FILES, name));
  }

  static byte[] zip(Map<String, byte[]> entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        ZipEntry undated = new ZipEntry(entry.getKey());
        undated.setTime(1_000_000_000_000L);
        out.putNextEntry(undated);
        out.write(entry.getValue());
      }
    }
    return bytes.toByteArray();
  }

  /** Writes a file, and any folders above it. */
  void save(String name, byte[] bytes) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.write(folder.resolve(name), bytes);
  }

  Result piping(byte[] bytes, String command) {
    InputStream stdin = System.in;
    try {
      System.setIn(new ByteArrayInputStream(bytes));
      return succeed(command);
    } finally {
      System.setIn(stdin);
    }
  }

  static void assertSlope(Result result, long rows, double slope) {
    PathRecord fit = result.fits().get(0);
    assertThat(fit.getRows()).isEqualTo(rows);
    assertThat(fit.getPath().get(0).getCoefficients().get("x")).isCloseTo(slope, within(1e-4));
  }
}
