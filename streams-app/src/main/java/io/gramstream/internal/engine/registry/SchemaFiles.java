package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.decode.AvroSchemaParser;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.streams.errors.ModelException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** Reads {@code .avsc} files, which may use each other's types and hold versions of one. */
public final class SchemaFiles {
  private static final int MAX_FILE_BYTES = 8 << 20;
  private static final int MAX_READINGS = 10_000;
  private static final String UNDEFINED = "Undefined schema: ";

  private final Map<Path, String> texts = new LinkedHashMap<>();

  /** Each file's schemas: one for each choice among the versions of the types that it uses. */
  private final Map<Path, List<AvroSchemaParser.Parsed>> readings = new HashMap<>();

  private int parses;

  private SchemaFiles() {}

  /**
   * The schemas of each file, in the order given. A folder stands for the files in and below it.
   *
   * @throws ModelException if one cannot be read
   */
  public static Map<Path, List<Schema>> read(List<Path> places) {
    SchemaFiles files = new SchemaFiles();
    places.forEach(place -> filesAt(place).forEach(file -> files.texts.put(file, text(file))));
    files.resolve();
    Map<Path, List<Schema>> schemas = new LinkedHashMap<>();
    for (Path file : files.texts.keySet()) {
      schemas.put(
          file,
          files.readings.getOrDefault(file, List.of()).stream()
              .map(AvroSchemaParser.Parsed::schema)
              .toList());
    }
    return schemas;
  }

  /** The schemas by the fingerprints that single-object events name. */
  public static Map<SchemaId, Schema> byFingerprint(List<Path> places) {
    Map<SchemaId, Schema> schemas = new HashMap<>();
    Map<SchemaId, Path> origins = new HashMap<>();
    read(places)
        .forEach(
            (file, versions) -> {
              for (Schema schema : versions) {
                SchemaId id = SchemaId.Fingerprint.of(schema);
                Schema twin = schemas.putIfAbsent(id, schema);
                origins.putIfAbsent(id, file);
                if (twin != null && !meaning(twin).equals(meaning(schema))) {
                  throw new ModelException(
                      ("%s and %s differ only in logical types, which a fingerprint leaves out, so"
                              + " their events cannot be told apart")
                          .formatted(origins.get(id), file));
                }
              }
            });
    return schemas;
  }

  /** Reads all files again while that finds new versions of a type that one of them may use. */
  private void resolve() {
    Map<Path, String> failures = new LinkedHashMap<>();
    for (int round = 0, before = -1; round <= texts.size() && count() > before; round++) {
      before = count();
      failures.clear();
      texts.forEach(
          (file, text) -> {
            try {
              readings.put(file, readingsOf(file, text, List.of()));
            } catch (RecordFormatException e) {
              failures.put(file, String.valueOf(e.getMessage()));
            }
          });
    }
    // A file that is wrong in itself explains those that lack its types.
    failures.entrySet().stream()
        .min(
            (a, b) ->
                Boolean.compare(a.getValue().contains(UNDEFINED), b.getValue().contains(UNDEFINED)))
        .ifPresent(
            first -> {
              throw new ModelException(
                  first.getKey() + ": not an Avro schema: " + first.getValue());
            });
  }

  private int count() {
    return readings.values().stream().mapToInt(List::size).sum();
  }

  private List<AvroSchemaParser.Parsed> readingsOf(Path file, String text, List<Schema> chosen) {
    if (++parses > MAX_READINGS * 10 || count() > MAX_READINGS) {
      throw new ModelException(file + ": the versions of its types combine in too many ways");
    }
    try {
      return List.of(AvroSchemaParser.parse(text, chosen));
    } catch (RecordFormatException e) {
      List<AvroSchemaParser.Parsed> found = new ArrayList<>();
      for (Schema version :
          versionsOf(String.valueOf(e.getMessage()).replace(UNDEFINED, ""), file)) {
        List<Schema> more = new ArrayList<>(chosen);
        more.add(version);
        found.addAll(readingsOf(file, text, more));
      }
      if (found.isEmpty()) {
        throw e;
      }
      return found;
    }
  }

  private List<Schema> versionsOf(String name, Path user) {
    Map<String, Schema> versions = new LinkedHashMap<>();
    for (Path file : texts.keySet()) {
      for (AvroSchemaParser.Parsed reading : readings.getOrDefault(file, List.of())) {
        Schema type = reading.types().get(name);
        if (type != null && !file.equals(user)) {
          versions.putIfAbsent(type.toString(), type);
        }
      }
    }
    return List.copyOf(versions.values());
  }

  /** The logical type of each part of a schema, in order. */
  private static List<String> meaning(Schema schema) {
    List<String> parts = new ArrayList<>();
    addMeaning(schema, new HashSet<>(), parts);
    return parts;
  }

  private static void addMeaning(Schema schema, Set<String> seen, List<String> parts) {
    String logical = String.valueOf(schema.getProp("logicalType"));
    // These two change no value, so adding one to a field is harmless.
    boolean plain = logical.endsWith("timestamp-millis") || schema.getType() == Schema.Type.STRING;
    parts.add((plain ? "null" : logical) + "/" + schema.getObjectProp("scale"));
    List<Schema> inner =
        switch (schema.getType()) {
          case UNION -> schema.getTypes();
          case ARRAY -> List.of(schema.getElementType());
          case MAP -> List.of(schema.getValueType());
          case RECORD ->
              seen.add(schema.getFullName())
                  ? schema.getFields().stream().map(Schema.Field::schema).toList()
                  : List.of();
          default -> List.of();
        };
    inner.forEach(part -> addMeaning(part, seen, parts));
  }

  private static List<Path> filesAt(Path place) {
    if (!Files.isDirectory(place)) {
      return List.of(place.normalize());
    }
    try (Stream<Path> all = Files.walk(place.resolve("."))) {
      List<Path> files =
          all.filter(file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.avsc"))
              .map(Path::normalize)
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new ModelException(place + ": this folder has no .avsc file");
      }
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new ModelException(place + ": cannot be read: " + e.getMessage(), e);
    }
  }

  private static String text(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new ModelException(file + ": a schema file can have 8 MB at most");
      }
      boolean wide = bytes.length > 0 && (bytes[0] & 0xFE) == 0xFE;
      return new String(bytes, wide ? UTF_16 : UTF_8).replace("\uFEFF", "");
    } catch (NoSuchFileException e) {
      throw new ModelException(file + ": no such file", e);
    } catch (IOException e) {
      throw new ModelException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }
}
