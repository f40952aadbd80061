package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.decode.AvroSchemaParser;
import io.gramstream.internal.engine.decode.AvroSchemaParser.ParsedSchema;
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
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** Loads {@code .avsc} files, which may use each other's types, and define versions of a type. */
public final class SchemaFiles {
  private static final int MAX_FILE_BYTES = 8 << 20;
  private static final int MAX_VARIANTS = 10_000;
  private static final String UNDEFINED = "Undefined schema: ";

  private final Map<Path, String> texts = new LinkedHashMap<>();

  /** Each file's schemas: one for each combination of versions of the types that it refers to. */
  private final Map<Path, List<ParsedSchema>> variants = new HashMap<>();

  private int parses;

  private SchemaFiles() {}

  /**
   * The schemas of each file, in the order given. A folder stands for the files in and below it.
   *
   * @throws ModelException if one cannot be read
   */
  public static Map<Path, List<Schema>> read(List<Path> paths) {
    SchemaFiles files = new SchemaFiles();
    paths.forEach(path -> filesAt(path).forEach(file -> files.texts.put(file, readText(file))));
    files.resolve();
    Map<Path, List<Schema>> schemas = new LinkedHashMap<>();
    for (Path file : files.texts.keySet()) {
      schemas.put(file, files.variantsOf(file).stream().map(ParsedSchema::schema).toList());
    }
    return schemas;
  }

  /** The schemas by fingerprint, which is how Avro's single-object encoding identifies them. */
  public static Map<SchemaId, Schema> byFingerprint(List<Path> paths) {
    Map<SchemaId, Schema> schemas = new HashMap<>();
    Map<SchemaId, Path> fileById = new HashMap<>();
    for (Map.Entry<Path, List<Schema>> file : read(paths).entrySet()) {
      for (Schema schema : file.getValue()) {
        SchemaId id = SchemaId.Fingerprint.of(schema);
        Schema other = schemas.putIfAbsent(id, schema);
        fileById.putIfAbsent(id, file.getKey());
        if (other != null && !logicalTypes(other).equals(logicalTypes(schema))) {
          throw new ModelException(
              ("%s and %s differ only in logical types, which a fingerprint leaves out, so"
                      + " their events cannot be told apart")
                  .formatted(fileById.get(id), file.getKey()));
        }
      }
    }
    return schemas;
  }

  /** Parses all files repeatedly, until a round finds no new version of any type. */
  private void resolve() {
    Map<Path, String> failures = new LinkedHashMap<>();
    for (int round = 0, before = -1; round <= texts.size() && variantCount() > before; round++) {
      before = variantCount();
      failures.clear();
      for (Path file : texts.keySet()) {
        try {
          variants.put(file, parseVariants(file, texts.get(file), List.of()));
        } catch (RecordFormatException e) {
          failures.put(file, String.valueOf(e.getMessage()));
        }
      }
    }
    if (!failures.isEmpty()) {
      // Report a file that is invalid in itself before those that only lack its types.
      Map.Entry<Path, String> first =
          Collections.min(
              failures.entrySet(),
              Comparator.comparing(failure -> failure.getValue().contains(UNDEFINED)));
      throw new ModelException(first.getKey() + ": not an Avro schema: " + first.getValue());
    }
  }

  private List<ParsedSchema> variantsOf(Path file) {
    return variants.getOrDefault(file, List.of());
  }

  private int variantCount() {
    return variants.values().stream().mapToInt(List::size).sum();
  }

  private List<ParsedSchema> parseVariants(Path file, String text, List<Schema> chosen) {
    if (++parses > MAX_VARIANTS * 10 || variantCount() > MAX_VARIANTS) {
      throw new ModelException(file + ": the versions of its types combine in too many ways");
    }
    try {
      return List.of(AvroSchemaParser.parse(text, chosen));
    } catch (RecordFormatException e) {
      List<ParsedSchema> found = new ArrayList<>();
      for (Schema version :
          versionsOf(String.valueOf(e.getMessage()).replace(UNDEFINED, ""), file)) {
        List<Schema> more = new ArrayList<>(chosen);
        more.add(version);
        found.addAll(parseVariants(file, text, more));
      }
      if (found.isEmpty()) {
        throw e;
      }
      return found;
    }
  }

  private List<Schema> versionsOf(String name, Path referrer) {
    Map<String, Schema> versions = new LinkedHashMap<>();
    for (Path file : texts.keySet()) {
      for (ParsedSchema variant : variantsOf(file)) {
        Schema type = variant.types().get(name);
        if (type != null && !file.equals(referrer)) {
          versions.putIfAbsent(type.toString(), type);
        }
      }
    }
    return List.copyOf(versions.values());
  }

  /** The logical type and scale of each part of a schema, in order. */
  private static List<String> logicalTypes(Schema schema) {
    List<String> parts = new ArrayList<>();
    addLogicalTypes(schema, new HashSet<>(), parts);
    return parts;
  }

  private static void addLogicalTypes(Schema schema, Set<String> seen, List<String> parts) {
    String logical = String.valueOf(schema.getProp("logicalType"));
    // Logical types on strings and timestamp-millis change no value, so adding one is harmless.
    boolean changesNothing =
        logical.endsWith("timestamp-millis") || schema.getType() == Schema.Type.STRING;
    parts.add((changesNothing ? "null" : logical) + "/" + schema.getObjectProp("scale"));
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
    inner.forEach(part -> addLogicalTypes(part, seen, parts));
  }

  private static List<Path> filesAt(Path path) {
    if (!Files.isDirectory(path)) {
      return List.of(path.normalize());
    }
    List<Path> files = filesIn(path, "avsc");
    if (files.isEmpty()) {
      throw new ModelException(path + ": this folder has no .avsc file");
    }
    return files;
  }

  /** The files in and below a folder that have one of these extensions, and are not hidden. */
  static List<Path> filesIn(Path folder, String extensions) {
    try (Stream<Path> all = Files.walk(folder.resolve("."))) {
      return all.filter(file -> hasExtension(file, extensions))
          .map(Path::normalize)
          .sorted()
          .toList();
    } catch (IOException | UncheckedIOException e) {
      throw new ModelException(folder + ": cannot be read: " + e.getMessage(), e);
    }
  }

  /** {@code extensions} are separated by bars. */
  static boolean hasExtension(Path file, String extensions) {
    return String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.(" + extensions + ")");
  }

  static String readText(Path file) {
    byte[] bytes = readBytes(file);
    boolean isUtf16 = bytes.length > 0 && (bytes[0] & 0xFE) == 0xFE;
    return new String(bytes, isUtf16 ? UTF_16 : UTF_8).replace("\uFEFF", "");
  }

  /** The schema files of any format that an entry of {@code schemas} stands for. */
  public static List<Path> anyAt(Path path) {
    return Files.isDirectory(path)
        ? filesIn(path, "avsc|" + SchemaPaths.PROTOBUF_EXTENSIONS)
        : List.of(path);
  }

  public static byte[] readBytes(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new ModelException(file + ": a schema file can have 8 MB at most");
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw new ModelException(file + ": no such file", e);
    } catch (IOException e) {
      throw new ModelException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }
}
