package io.gramstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The statistics and paths that each release has saved open whole. */
class ReleasedFilesTest extends SavedSamples {
  @ParameterizedTest
  @MethodSource("io.gramstream.cli.Releases#all")
  void statisticsMergeWithNewOnesToTheFitOfAllRows(Path release) throws IOException {
    copy(release);
    succeed("fit @late.jsonl --models @models.yaml --save-stats @late.json");
    assertSamePaths(
        succeed("solve @statistics.json @late.json --json").fits(),
        succeed("fit @all.jsonl --models @models.yaml --json").fits());
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.cli.Releases#all")
  void pathsHoldTheFitOfTheirRowsAndPredictAsTheyDid(Path release) throws IOException {
    copy(release);
    List<PathRecord> fits = succeed("fit @early.jsonl --models @models.yaml --json").fits();
    assertSamePaths(SavedFits.read(folder.resolve("paths.jsonl")), fits);
    assertSamePaths(SavedFits.read(folder.resolve("paths.avro")), fits);
    List<String> then = read("predictions.csv").lines().toList();
    for (String name : PATHS) {
      List<String> today = succeed("predict @" + name + " @few.jsonl").out();
      assertThat(today).hasSameSizeAs(then).hasSize(21).startsWith(then.get(0));
      for (int line = 1; line < then.size(); line++) {
        assertThat(numbers(today.get(line)))
            .as(name)
            .containsExactly(
                numbers(then.get(line)), within(name.startsWith("single") ? 1e-5 : 1e-12));
      }
    }
  }

  @Test
  void filesOfANewerFormatAreRefused() throws IOException {
    copy(Releases.all().get(0));
    write(
        "statistics.json",
        read("statistics.json").replace("\"version\":1", "\"version\":3,\"new\":0"));
    assertRefused("solve @statistics.json", 1, "format version 3");

    write(
        "paths.jsonl",
        read("paths.jsonl").replace("{\"model\"", "{\"format_version\":2,\"model\""));
    write("paths.csv", "format_version,other\n2,columns\n");
    try (DataFileWriter<Object> file = new DataFileWriter<>(new GenericDatumWriter<>())) {
      file.setMeta("gramstream.format_version", "2");
      file.create(FitRequest.getClassSchema(), folder.resolve("paths.avro").toFile());
    }
    for (String name : List.of("paths.jsonl", "paths.csv", "paths.avro")) {
      assertRefused(
          "predict @" + name + " @few.jsonl",
          1,
          "format version 2, and this gramstream reads version 1");
    }
  }

  private void copy(Path release) throws IOException {
    splitEvents(release);
    try (Stream<Path> files = Files.list(release.resolve("saved"))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
  }

  private static double[] numbers(String line) {
    return Stream.of(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
  }
}
