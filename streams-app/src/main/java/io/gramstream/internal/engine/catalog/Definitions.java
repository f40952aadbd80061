package io.gramstream.internal.engine.catalog;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.ModelKey;
import io.gramstream.internal.engine.config.TopicInput;
import io.gramstream.internal.engine.registry.SchemaFiles;
import io.gramstream.internal.schemas.PackedArrays;
import io.gramstream.internal.schemas.StoredDefinitions;
import io.gramstream.streams.errors.ServiceException;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Packs the models of a file, with their schema files, for instances that have neither. The file's
 * other keys are left out, and with {@code schema_registry} everything that can be a secret.
 */
public final class Definitions {
  private static final String SCHEMAS = ModelKey.SCHEMAS.key();
  private static final String LABEL = ModelKey.LABEL.key();

  private final Path root;
  private final Map<String, ByteBuffer> files = new TreeMap<>();

  private Definitions(Path root) {
    this.root = root;
  }

  /**
   * The same models and schemas give the same hash, whatever the file's comments, layout or place.
   *
   * @throws ModelException if a schema file cannot be read
   */
  public static StoredDefinitions pack(ModelFile file) {
    Definitions packed = new Definitions(commonFolder(file));
    List<Object> entries = new ArrayList<>();
    for (ModelConfig model : file.models()) {
      List<TopicInput> sources = model.sources();
      Map<Object, Object> keys =
          packed.withSchemas(file.entries().get(entries.size()), sources.get(0));
      if (keys.get(LABEL) instanceof Map<?, ?> label) {
        keys.put(LABEL, packed.withSchemas(label, sources.get(1)));
      }
      entries.add(keys);
    }
    String models = yaml(entries);
    return new StoredDefinitions(packed.hash(models), models, packed.files);
  }

  /** The models, for a caller that reads no schema file. */
  public static ModelFile parse(String application, StoredDefinitions packed) {
    return ModelFile.ofModels(application, packed.getModels(), Path.of(""), true);
  }

  /** Gives the models to {@code read}, with schema files that exist only until it returns. */
  public static <T> T unpack(
      String application,
      StoredDefinitions packed,
      boolean hasRegistry,
      Function<ModelFile, T> read) {
    if (packed.getFiles().isEmpty()) {
      return read.apply(
          ModelFile.ofModels(application, packed.getModels(), Path.of(""), hasRegistry));
    }
    try {
      Path folder = Files.createTempDirectory("gramstream-schemas-");
      try {
        write(packed.getFiles(), folder);
        return read.apply(ModelFile.ofModels(application, packed.getModels(), folder, hasRegistry));
      } finally {
        Utils.delete(folder.toFile());
      }
    } catch (IOException e) {
      throw new ServiceException("cannot write the schema files to the temporary folder: " + e, e);
    }
  }

  /** The keys of one model that differ between two files. */
  public static Set<String> changedKeys(
      String application, String model, StoredDefinitions before, StoredDefinitions after) {
    Map<String, String> was = texts(parse(application, before), model, before);
    Map<String, String> now = texts(parse(application, after), model, after);
    Set<String> keys = new TreeSet<>(was.keySet());
    keys.addAll(now.keySet());
    keys.removeIf(key -> Objects.equals(was.get(key), now.get(key)));
    return keys;
  }

  private static Map<String, String> texts(ModelFile file, String name, StoredDefinitions packed) {
    ModelConfig model = file.model(name);
    Map<String, String> texts = new HashMap<>();
    int index = file.models().stream().map(ModelConfig::name).toList().indexOf(name);
    file.entries().get(index).forEach((key, value) -> texts.put(key, yaml(value)));
    List<Path> listed =
        model.sources().stream().flatMap(s -> s.input().schemas().stream()).toList();
    Definitions used = new Definitions(Path.of(""));
    used.files.putAll(packed.getFiles());
    used.files
        .keySet()
        .removeIf(
            path ->
                listed.stream()
                    .noneMatch(p -> p.toString().equals(".") || Path.of(path).startsWith(p)));
    texts.merge(SCHEMAS, used.hash(""), String::concat);
    return texts;
  }

  private static void write(Map<String, ByteBuffer> files, Path folder) throws IOException {
    for (Map.Entry<String, ByteBuffer> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey()).normalize();
      if (!path.startsWith(folder)) {
        throw new ServiceException(
            "the stored schema file " + quote(file.getKey()) + " lies outside its folder");
      }
      Files.createDirectories(Objects.requireNonNull(path.getParent()));
      Files.write(path, PackedArrays.bytes(file.getValue()));
    }
  }

  /** Paths stay as long as they are below it, since a Protobuf import is found by a path's end. */
  private static Path commonFolder(ModelFile file) {
    Path folder = absolute(file.folder());
    for (ModelConfig model : file.models()) {
      for (TopicInput source : model.sources()) {
        for (Path path : source.input().schemas()) {
          while (!absolute(path).startsWith(folder) && folder.getParent() != null) {
            folder = Objects.requireNonNull(folder.getParent());
          }
        }
      }
    }
    return folder;
  }

  private static Path absolute(Path path) {
    return path.toAbsolutePath().normalize();
  }

  /** Takes the files of one topic, and gives its keys with their new names. */
  private Map<Object, Object> withSchemas(Map<?, ?> written, TopicInput source) {
    Map<Object, Object> keys = new HashMap<>(written);
    List<Path> listed = source.input().schemas();
    for (Path path : listed) {
      SchemaFiles.anyAt(path)
          .forEach(file -> files.put(nameOf(file), ByteBuffer.wrap(SchemaFiles.readBytes(file))));
    }
    if (!listed.isEmpty()) {
      keys.put(SCHEMAS, listed.stream().map(this::nameOf).distinct().toList());
    }
    return keys;
  }

  private String nameOf(Path path) {
    String name = root.relativize(absolute(path)).toString().replace(File.separatorChar, '/');
    return name.isEmpty() ? "." : name;
  }

  private String hash(String models) {
    try {
      MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
      sha256.update(models.getBytes(UTF_8));
      files.forEach(
          (name, contents) -> {
            sha256.update((yaml(name) + contents.remaining() + ":").getBytes(UTF_8));
            sha256.update(contents.duplicate());
          });
      return HexFormat.of().formatHex(sha256.digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }

  /** Flow style, with keys in order and all text quoted, so that each value reads back the same. */
  private static String yaml(@Nullable Object value) {
    if (value instanceof Map<?, ?> keys) {
      return keys.entrySet().stream()
          // YAML allows a key without the question mark only up to 1,024 characters.
          .map(key -> "? " + yaml(key.getKey()) + " : " + yaml(key.getValue()))
          .sorted()
          .collect(Collectors.joining(", ", "{", "}"));
    }
    if (value instanceof List<?> items) {
      return items.stream().map(Definitions::yaml).collect(Collectors.joining(", ", "[", "]"));
    }
    if (value instanceof String text) {
      StringBuilder quoted = new StringBuilder("\"");
      text.codePoints()
          .forEach(
              c ->
                  quoted.append(
                      c < ' ' || c > '~' || c == '"' || c == '\\'
                          ? "\\U%08x".formatted(c)
                          : Character.toString(c)));
      return quoted.append('"').toString();
    }
    return String.valueOf(value).replace("Infinity", ".inf");
  }
}
