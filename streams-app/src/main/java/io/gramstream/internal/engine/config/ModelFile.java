package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.decode.EventFormat;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.streams.errors.ModelException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An application and its models, read from YAML and checked. Immutable. */
public final class ModelFile {
  /** The application of a file that names none. */
  public static final String DEFAULT_APPLICATION = "gramstream";

  /** Leaves room, within Kafka's 249, for the endings of the application's own topics. */
  private static final int MAX_APPLICATION_LENGTH = 200;

  /** How fits are written to their topics. */
  public enum Output {
    /** Avro's single-object encoding. */
    AVRO,
    /** Plain JSON. */
    JSON,
    /** Registered Avro, after a prefix with the schema's id. */
    CONFLUENT,
    /** Registered Avro, with the schema's GUID in a header. */
    CONFLUENT_HEADER;

    /** Whether it needs a schema registry. */
    public boolean isRegistered() {
      return this == CONFLUENT || this == CONFLUENT_HEADER;
    }
  }

  private final String application;
  private final Output output;
  private final @Nullable RegistryConfig registry;
  private final List<ModelConfig> models;

  private ModelFile(YamlSection keys) {
    keys.allowing(List.of("application", "output", RegistryKeys.KEY, "models"));
    application =
        ModelKeys.topicName(keys, "application", MAX_APPLICATION_LENGTH)
            .orElse(DEFAULT_APPLICATION);
    output = keys.choice("output", Output.values());
    registry = keys.has(RegistryKeys.KEY) ? RegistryKeys.read(keys) : null;
    if (output.isRegistered()) {
      keys.requireFor("output", RegistryKeys.KEY);
    }
    Map<String, ModelConfig> byName = new LinkedHashMap<>();
    List<YamlSection> entries = keys.sections("models");
    for (YamlSection entry : entries) {
      ModelConfig model = ModelKeys.read(entry);
      if (byName.put(model.name(), model) != null) {
        throw entry.error("name", "two models are named " + quote(model.name()));
      }
    }
    models = List.copyOf(byName.values());
    checkFormats(models, entries, registry != null);
  }

  /** The models of a topic share one decoder, with the schema files of them all. */
  private static void checkFormats(
      List<ModelConfig> models, List<YamlSection> entries, boolean hasRegistry) {
    Map<Optional<String>, ModelConfig> firstByTopic = new HashMap<>();
    Set<Optional<String>> topicsWithFiles = new HashSet<>();
    for (ModelConfig model : models) {
      firstByTopic.putIfAbsent(model.topic(), model);
      if (!model.input().schemas().isEmpty()) {
        topicsWithFiles.add(model.topic());
      }
    }
    for (int i = 0; i < models.size(); i++) {
      ModelConfig model = models.get(i);
      if (model.topic().isEmpty()) {
        continue;
      }
      YamlSection entry = entries.get(i);
      ModelConfig first = firstByTopic.getOrDefault(model.topic(), model);
      if (!model.input().formats().equals(first.input().formats())) {
        throw entry.error(
            "format",
            "'format' must be that of " + quote(first.name()) + ", which reads the same topic");
      }
      Optional<EventFormat> format = model.input().formatWithSchemas();
      if (format.isPresent() && !hasRegistry && !topicsWithFiles.contains(model.topic())) {
        throw entry.error(
            "format",
            format.get().displayName() + " needs the model's 'schemas', or a 'schema_registry'");
      }
    }
  }

  /**
   * Reads a file in UTF-8, UTF-16 with a byte-order mark, or else Windows-1252.
   *
   * @throws ModelException if it cannot be read, or is wrong
   */
  public static ModelFile read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(YamlTree.MAX_FILE_BYTES + 1);
      if (bytes.length > YamlTree.MAX_FILE_BYTES) {
        throw new ModelException(file + ": a model file can have 8 MB at most");
      }
      return parse(decode(bytes), file.toString(), file.resolveSibling(""));
    } catch (NoSuchFileException e) {
      throw new ModelException(file + ": no such file", e);
    } catch (AccessDeniedException e) {
      throw new ModelException(file + ": permission denied", e);
    } catch (IOException e) {
      throw new ModelException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }

  /**
   * Reads the text of a model file; messages call it {@code source}.
   *
   * @throws ModelException if it is wrong
   */
  public static ModelFile parse(String text, String source) {
    return parse(text, source, Path.of(""));
  }

  private static ModelFile parse(String text, String source, Path folder) {
    if (YamlTree.parse(text, source) instanceof Map<?, ?> keys) {
      return new ModelFile(new YamlSection(keys, source, folder));
    }
    throw new ModelException(source + ": not a model file: it has no key 'models'");
  }

  /**
   * One value as a model file would read it: a number, truth value, text, list, map or null.
   *
   * @throws ModelException if it is not YAML
   */
  public static @Nullable Object value(String yaml) {
    return YamlTree.parse(yaml, quote(yaml));
  }

  /** The Streams application id, and the prefix of its topics. */
  public String application() {
    return application;
  }

  public Output output() {
    return output;
  }

  public Optional<RegistryConfig> registry() {
    return Optional.ofNullable(registry);
  }

  /** The registry that {@code schema_registry} would name with this URL. */
  public static RegistryConfig registryAt(String url) {
    return RegistryKeys.read(new YamlSection(Map.of(RegistryKeys.KEY, url), "", Path.of("")));
  }

  public List<ModelConfig> models() {
    return models;
  }

  /**
   * The model of this name.
   *
   * @throws ModelException if there is none
   */
  public ModelConfig model(String name) {
    List<String> names = models.stream().map(ModelConfig::name).toList();
    if (!names.contains(name)) {
      throw new ModelException(
          "there is no model " + Spelling.quote(name) + Spelling.suggest(name, names));
    }
    return models.get(names.indexOf(name));
  }

  private static String decode(byte[] bytes) {
    int byteOrderMark = bytes.length < 2 ? 0 : ByteBuffer.wrap(bytes).getChar();
    if (byteOrderMark == 0xFEFF || byteOrderMark == 0xFFFE) {
      return new String(bytes, UTF_16);
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
