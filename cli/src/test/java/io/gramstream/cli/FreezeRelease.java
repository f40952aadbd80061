package io.gramstream.cli;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.schemas.FitRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;

/**
 * Writes the listings and files that the release named by the property {@code freeze} lacks. It
 * runs only when asked for by name: see CONTRIBUTING.md#compatibility.
 */
class FreezeRelease extends SavedSamples {
  private final Path release = Releases.FOLDER.resolve(System.getProperty("freeze"));
  private int count;

  @Test
  void listings() throws Exception {
    for (Listings listing : Listings.values()) {
      if (Files.notExists(listing.file(release))) {
        Files.write(listing.file(release), listing.today(release));
      }
    }
  }

  @Test
  void publishedRecords() throws IOException {
    List<String> lines = new ArrayList<>();
    for (Schema schema : PublishedSample.SCHEMAS) {
      for (boolean full : List.of(true, false)) {
        SpecificRecord record = (SpecificRecord) filled(schema, full);
        for (ModelFile.Output output : ModelFile.Output.values()) {
          if (!(output.needsRegistry() && record instanceof FitRequest)) {
            lines.add(PublishedSample.of(record, output).line());
          }
        }
      }
    }
    if (Files.notExists(release.resolve("published.jsonl"))) {
      Files.write(release.resolve("published.jsonl"), lines);
    }
  }

  @Test
  void savedFiles() throws IOException {
    Path saved = release.resolve("saved");
    if (Files.exists(saved)) {
      return;
    }
    splitEvents(release);
    write("models.yaml", MODELS);
    String fit = "fit @early.jsonl --models @models.yaml ";
    succeed(fit + "--save-stats @statistics.json");
    for (String name : PATHS) {
      succeed(fit + "--output @" + name + (name.startsWith("single") ? " --precision single" : ""));
    }
    Files.write(
        folder.resolve("predictions.csv"), succeed("predict @paths.jsonl @few.jsonl").out());
    Files.createDirectories(saved);
    for (String name :
        Stream.concat(
                PATHS.stream(), Stream.of("models.yaml", "statistics.json", "predictions.csv"))
            .toList()) {
      Files.copy(folder.resolve(name), saved.resolve(name));
    }
  }

  /** A value in which no two fields are alike. Unless it is full, what may be null is. */
  private Object filled(Schema schema, boolean full) {
    count++;
    return switch (schema.getType()) {
      case UNION -> full ? filled(schema.getTypes().get(1), true) : null;
      case ARRAY -> List.of(filled(schema.getElementType(), full));
      case MAP -> Map.of("k" + count, filled(schema.getValueType(), full));
      case STRING -> "\u00e9" + count;
      case DOUBLE -> (Object) (count / 7.0);
      case LONG -> (Object) (count + (1L << 40));
      case INT -> (Object) count;
      case BOOLEAN -> (Object) full;
      case RECORD -> {
        IndexedRecord record = (IndexedRecord) AvroModel.INSTANCE.newRecord(null, schema);
        schema.getFields().forEach(field -> record.put(field.pos(), filled(field.schema(), full)));
        yield record;
      }
      default -> throw new AssertionError(schema);
    };
  }
}
