package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;

/** Runs real command lines, for all that needs no broker. An @ starts the name of a test's file. */
abstract class CommandLines {
  record Result(int status, List<String> out, List<String> err) {
    List<PathRecord> fits() {
      return out.stream().map(line -> Records.readPath(line.getBytes(UTF_8))).toList();
    }
  }

  @TempDir Path folder;

  void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  String read(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  Result run(String command) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Result result = run(command, out);
    return new Result(result.status(), out.toString(UTF_8).lines().toList(), result.err());
  }

  Result run(String command, OutputStream out) {
    String[] arguments =
        Arrays.stream(command.split(" "))
            .map(argument -> argument.replace("@", folder + File.separator))
            .toArray(String[]::new);
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status = new Main(new Terminal(out, err)).execute(arguments);
    return new Result(status, List.of(), err.toString(UTF_8).lines().toList());
  }

  Result succeed(String command) {
    Result result = run(command);
    assertThat(result.status()).as("%s: %s", command, result.err()).isZero();
    return result;
  }

  /** The command ends with this status and one sentence, which has these words. */
  void assertRefused(String command, int status, String words) {
    Result result = run(command);
    assertThat(result.err()).as(command).hasSizeBetween(1, 2);
    assertThat(result.err().get(0)).startsWith("gramstream: ").contains(words);
    assertThat(result.status()).isEqualTo(status);
    assertThat(result.out()).isEmpty();
  }

  /** Seeded rows under {@code y,z,a,b,c,w,o,f}: two targets, a factor c, a weight and a fold. */
  static String rows(int seed, int count, String... levels) {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder("y,z,a,b,c,w,o,f\n");
    for (int i = 0; i < count; i++) {
      double a = random.nextGaussian() + seed;
      double b = 1e6 + a + random.nextGaussian();
      String c = levels[i % levels.length];
      double y = 2 * a - (b - 1e6) + c.length() + random.nextGaussian();
      double z = a + random.nextGaussian();
      text.append(
          "%s,%s,%s,%s,%s,%s,%s,%s\n".formatted(y, z, a, b, c, 1 + i % 4, i % 2, 1 + i % 3));
    }
    return text.toString();
  }

  static void assertSamePaths(List<PathRecord> actual, List<PathRecord> expected) {
    assertThat(actual).isNotEmpty().hasSameSizeAs(expected);
    for (int r = 0; r < actual.size(); r++) {
      PathRecord fit = actual.get(r);
      assertThat(fit)
          .usingRecursiveComparison()
          .comparingOnlyFields("target", "group", "features", "rows", "selected")
          .isEqualTo(expected.get(r));
      assertThat(fit.getPath()).hasSameSizeAs(expected.get(r).getPath());
      for (int k = 0; k < fit.getPath().size(); k++) {
        Point got = fit.getPath().get(k);
        Point want = expected.get(r).getPath().get(k);
        for (String field : List.of("lambda", "intercept", "deviance", "df", "cv_error")) {
          assertClose(field, (Double) got.get(field), (Double) want.get(field));
        }
        for (String name : fit.getFeatures()) {
          assertClose(
              name,
              got.getCoefficients().getOrDefault(name, 0.0),
              want.getCoefficients().getOrDefault(name, 0.0));
        }
      }
    }
  }

  private static void assertClose(String what, @Nullable Double got, @Nullable Double want) {
    if (want == null) {
      assertThat(got).as(what).isNull();
    } else {
      assertThat(got).as(what).isCloseTo(want, within(1e-8 * (1 + Math.abs(want))));
    }
  }
}
