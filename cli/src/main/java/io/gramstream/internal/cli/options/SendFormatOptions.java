package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.send.AvroEventWriter;
import io.gramstream.internal.cli.send.EventWriter;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.registry.RegistryException;
import io.gramstream.internal.engine.registry.SchemaFiles;
import io.gramstream.internal.engine.registry.SchemaRegistryClient;
import io.gramstream.internal.engine.registry.SchemaRegistryClient.RegisteredSchema;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.RecordFormatException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.avro.Schema;
import org.apache.avro.SchemaFormatter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say how {@code send} writes its events. */
public final class SendFormatOptions {
  @Option(
      names = "--format",
      order = 4,
      paramLabel = "FORMAT",
      description = "json (default) or avro.")
  private String format = "json";

  @Option(
      names = "--schema",
      order = 5,
      paramLabel = "FILE",
      description = "The events' .avsc file; repeat it for the files or folders that it refers to.")
  private List<Path> schemas = new ArrayList<>();

  @Mixin private RegistryOption registry = new RegistryOption();

  @Option(
      names = "--framing",
      order = 7,
      paramLabel = "FRAMING",
      description = "single-object, prefix (the default with a registry) or header.")
  private @Nullable String framing;

  @Option(
      names = "--save-schema",
      order = 8,
      paramLabel = "FILE",
      description = "Write the schema that is used to this file.")
  private @Nullable Path schemaOutput;

  /**
   * The writer that the options ask for.
   *
   * @param derived derives a schema from the files, if none is given or registered
   * @param check does a dry run of a writer over the rows, before any schema is registered
   */
  public EventWriter writer(String topic, Supplier<Schema> derived, Consumer<EventWriter> check) {
    if (!isAvro()) {
      check.accept(EventWriter.JSON);
      return EventWriter.JSON;
    }
    String framing = framing();
    SchemaRegistryClient client = registry.client();
    try {
      Optional<RegisteredSchema> latest =
          client != null && schemas.isEmpty() ? client.latest(topic) : Optional.empty();
      Schema schema =
          schemas.isEmpty()
              ? latest.map(RegisteredSchema::schema).orElseGet(derived)
              : givenSchema();
      EventWriter singleObject =
          new AvroEventWriter(schema, SchemaId.Fingerprint.of(schema), false);
      check.accept(singleObject);
      save(schema);
      if (client == null || framing.equals("single-object")) {
        return singleObject;
      }
      RegisteredSchema entry = latest.orElseGet(() -> client.register(topic, schema));
      boolean inHeader = framing.equals("header");
      return new AvroEventWriter(schema, entry.id(inHeader), inHeader);
    } catch (RegistryException | RecordFormatException e) {
      throw CommandException.failed(String.valueOf(e.getMessage()));
    }
  }

  private boolean isAvro() {
    if (!List.of("json", "avro").contains(format)) {
      throw CommandException.usage("--format must be json or avro");
    }
    boolean avro = format.equals("avro");
    if (!avro
        && (!schemas.isEmpty() || registry.isGiven() || framing != null || schemaOutput != null)) {
      throw CommandException.usage(
          "--schema, --schema-registry, --framing and --save-schema need --format avro");
    }
    return avro;
  }

  private String framing() {
    String chosen = framing != null ? framing : registry.isGiven() ? "prefix" : "single-object";
    if (!List.of("single-object", "prefix", "header").contains(chosen)) {
      throw CommandException.usage("--framing must be single-object, prefix or header");
    }
    if (!registry.isGiven() && !chosen.equals("single-object")) {
      throw CommandException.usage("--framing " + chosen + " needs --schema-registry");
    }
    if (chosen.equals("single-object") && schemas.isEmpty() && schemaOutput == null) {
      throw CommandException.usage(
          "readers will need the schema as a file: give --schema, or --save-schema to derive one");
    }
    return chosen;
  }

  private Schema givenSchema() {
    List<Schema> versions = SchemaFiles.read(schemas).get(schemas.get(0).normalize());
    if (versions == null || versions.size() != 1) {
      throw CommandException.usage(
          "the first --schema must be a file, and the others give one version of each type it uses");
    }
    return versions.get(0);
  }

  private void save(Schema schema) {
    if (schemaOutput == null) {
      return;
    }
    try {
      Files.writeString(schemaOutput, SchemaFormatter.format("json/pretty", schema) + "\n");
    } catch (IOException e) {
      throw CommandException.failed("cannot write the schema to " + schemaOutput);
    }
  }
}
