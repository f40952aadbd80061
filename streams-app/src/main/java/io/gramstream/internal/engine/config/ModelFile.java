package io.gramstream.internal.engine.config;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A parsed and validated model file: an application and its models.
 *
 * @param application the Streams application id, and the prefix of its topics
 * @param entries each model's keys as written
 * @param folder what the names of files in them are relative to
 */
public record ModelFile(
    String application,
    Output output,
    Optional<RegistryConfig> registry,
    List<ModelConfig> models,
    List<Map<String, Object>> entries,
    Path folder) {
  /** The application of a file that names none. */
  public static final String DEFAULT_APPLICATION = "gramstream";

  /** Leaves room for the suffixes of the application's topics, within Kafka's limit of 249. */
  private static final int MAX_APPLICATION_LENGTH = 200;

  /** The values of the key {@code output}: how fits are serialised on their topics. */
  public enum Output {
    /** Avro's single-object encoding. */
    AVRO,
    /** Plain JSON. */
    JSON,
    /** Confluent's wire format: a prefix with the schema's id, then Avro. */
    CONFLUENT,
    /** Avro, with the registry's GUID of the schema in a record header. */
    CONFLUENT_HEADER;

    /** Whether it needs a schema registry. */
    public boolean needsRegistry() {
      return this == CONFLUENT || this == CONFLUENT_HEADER;
    }
  }

  private static ModelFile of(YamlSection keys) {
    keys.allowOnly(List.of("application", "output", RegistryConfigReader.KEY, "models"));
    String application =
        ModelConfigReader.topicName(keys, "application", MAX_APPLICATION_LENGTH)
            .orElse(DEFAULT_APPLICATION);
    Output output = keys.choice("output", List.of(Output.values()));
    RegistryConfig registry =
        keys.has(RegistryConfigReader.KEY) ? RegistryConfigReader.read(keys) : null;
    if (output.needsRegistry()) {
      keys.requireWith("output", RegistryConfigReader.KEY);
    }
    return of(keys, application, output, Optional.ofNullable(registry), registry != null);
  }

  private static ModelFile of(
      YamlSection keys,
      String application,
      Output output,
      Optional<RegistryConfig> registry,
      boolean hasRegistry) {
    Map<String, ModelConfig> byName = new LinkedHashMap<>();
    List<YamlSection> entries = keys.sections("models");
    for (YamlSection entry : entries) {
      ModelConfig model = ModelConfigReader.read(entry, application);
      if (byName.put(model.name(), model) != null) {
        throw entry.error("name", "two models are named " + quote(model.name()));
      }
    }
    List<ModelConfig> models = List.copyOf(byName.values());
    FormatChecks.check(models, entries, hasRegistry);
    List<Map<String, Object>> written = entries.stream().map(YamlSection::toMap).toList();
    return new ModelFile(application, output, registry, models, written, keys.folder());
  }

  /**
   * A file that has only the key {@code models}, with this YAML as its value.
   *
   * @param hasRegistry whether whoever runs them has a schema registry
   * @throws ModelException if they are wrong
   */
  public static ModelFile ofModels(
      String application, String yaml, Path folder, boolean hasRegistry) {
    String source = "the stored models of " + application;
    Object models = Objects.requireNonNullElse(YamlTree.parse(yaml, source), List.of());
    YamlSection keys = new YamlSection(Map.of("models", models), source, folder);
    return of(keys, application, Output.AVRO, Optional.empty(), hasRegistry);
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
      return parse(decodeText(bytes), file.toString(), file.resolveSibling(""));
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
      return of(new YamlSection(keys, source, folder));
    }
    throw new ModelException(source + ": not a model file: it has no key 'models'");
  }

  /**
   * Parses one YAML value as a model file would: a number, boolean, string, list, map or null.
   *
   * @throws ModelException if it is not YAML
   */
  public static @Nullable Object parseValue(String yaml) {
    return YamlTree.parse(yaml, quote(yaml));
  }

  /** The configuration that {@code schema_registry: URL} gives. */
  public static RegistryConfig registryAt(String url) {
    return RegistryConfigReader.read(new YamlSection(Map.of(RegistryConfigReader.KEY, url)));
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

  private static String decodeText(byte[] bytes) {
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
