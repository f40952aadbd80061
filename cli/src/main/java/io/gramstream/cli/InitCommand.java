package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.draft.Draft;
import io.gramstream.internal.draft.DraftException;
import io.gramstream.internal.draft.Guess;
import io.gramstream.internal.draft.Sample;
import io.gramstream.internal.draft.TopicSample;
import io.gramstream.internal.files.Inputs;
import io.gramstream.internal.files.RowSource;
import io.gramstream.internal.kafka.Cluster;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.options.FileOptions;
import io.gramstream.internal.options.KafkaOptions;
import io.gramstream.internal.options.RegistryOption;
import io.gramstream.internal.registry.RegistryException;
import io.gramstream.internal.registry.SchemaFiles;
import io.gramstream.internal.registry.SchemaRegistry;
import io.gramstream.internal.saved.Destination;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.internal.terminal.CommandException;
import io.gramstream.internal.terminal.Figures;
import io.gramstream.internal.terminal.Terminal;
import io.gramstream.schemas.RecordFormatException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = "Drafts a model file from a sample of files or of a topic.",
    footer = {
      "  gramstream init sales.csv --target units > models.yaml",
      "  gramstream init archive/ --target units --topic sales --output models.yaml",
      "  gramstream init --topic sales --bootstrap-server kafka:9092 --target units"
    })
final class InitCommand implements Runnable {
  private static final int LONGEST_NAME = 100;

  private final Terminal terminal;

  @Parameters(arity = "0..*", paramLabel = "FILE", description = Inputs.DESCRIPTION)
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--target",
      order = 1,
      paramLabel = "FIELD",
      description = "What to predict (default: a guess). Can be repeated.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--topic",
      order = 2,
      paramLabel = "TOPIC",
      description = "The model's topic, which is sampled if no file is given.")
  private @Nullable String topic;

  @Option(
      names = "--name",
      order = 3,
      paramLabel = "NAME",
      description = "The model's name (default: that of the topic or file).")
  private @Nullable String name;

  @Option(
      names = "--output",
      order = 4,
      paramLabel = "FILE",
      description = "A new file to write, in place of stdout.")
  private @Nullable Path output;

  @Option(
      names = "--schema",
      order = 5,
      paramLabel = "FILE",
      description = "An .avsc file or folder for the topic's Avro events. Can be repeated.")
  private List<Path> schemas = new ArrayList<>();

  @Option(
      names = "--schema-registry",
      order = 6,
      paramLabel = "URL",
      description = "The registry of the topic's Avro events, or a model file that names it.")
  private @Nullable String registry;

  @Mixin private KafkaOptions kafka = new KafkaOptions();
  @Mixin private FileOptions reading = new FileOptions();

  InitCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    if (output != null && Files.exists(output)) {
      throw CommandException.usage("--output: " + output + " exists, and init replaces no file");
    }
    Sample sample = new Sample();
    Draft draft = files.isEmpty() ? sampleTopic(sample) : sampleFiles(sample);
    if (sample.rows() == 0) {
      throw CommandException.failed(draft.source() + ": there is no row to sample");
    }
    String text;
    try {
      text = draft.text(new Guess(sample, targets));
    } catch (DraftException e) {
      throw CommandException.usage(String.valueOf(e.getMessage()));
    }
    ModelFile.parse(text, "the draft"); // Refuses a name, topic or registry that no model can have.
    if (output == null) {
      terminal.printExactly(text);
    } else {
      new Destination(output).write(out -> out.write(text.getBytes(UTF_8)));
      terminal.note("wrote " + output);
    }
  }

  private Draft sampleFiles(Sample sample) {
    reading.inputs(files, terminal).forEachWhile(sample::hasRoom, sample::read);
    Path first = files.get(0).toAbsolutePath().normalize().getFileName();
    String stem = String.valueOf(first).replaceFirst("\\..*", "").replaceAll("[^\\w-]+", "_");
    String guess =
        stem.matches(".*[A-Za-z0-9].*") && stem.length() <= LONGEST_NAME ? stem : "events";
    String source = files.get(0).toString().equals("-") ? "stdin" : String.valueOf(first);
    return draft(
        source + (files.size() > 1 ? " and others" : ""),
        Objects.requireNonNullElse(topic, guess),
        List.of(registry == null && schemas.isEmpty() ? "json" : "avro"));
  }

  private Draft sampleTopic(Sample sample) {
    if (topic == null) {
      throw CommandException.usage("say what to sample, with a FILE or --topic");
    }
    TopicSample events = new TopicSample(knownSchemas(topic));
    try (Cluster cluster = Cluster.connect(kafka.reachable());
        RowSource rows = events.read(cluster, topic)) {
      sample.read(rows);
    } catch (RegistryException e) {
      throw CommandException.failed(String.valueOf(e.getMessage()));
    }
    if (!events.faults().isEmpty()) {
      terminal.warn(
          Figures.count(events.faults().size(), "event")
              + " left out of the sample, such as "
              + events.faults().get(0));
    }
    return draft("the topic " + topic, topic, events.formats());
  }

  private Function<SchemaId, Schema> knownSchemas(String topic) {
    Map<SchemaId, Schema> inFiles = SchemaFiles.byFingerprint(schemas);
    SchemaRegistry client =
        registry == null ? null : SchemaRegistry.impatient(RegistryOption.read(registry));
    return id -> {
      boolean registered = !(id instanceof SchemaId.Fingerprint);
      Schema schema = registered && client != null ? client.schema(topic, id) : inFiles.get(id);
      if (schema == null) {
        throw new RecordFormatException(
            "it names " + id + ", which needs " + (registered ? "--schema-registry" : "--schema"));
      }
      return schema;
    };
  }

  private Draft draft(String source, String topic, List<String> formats) {
    // A model file's paths start from its own folder, which is unknown for stdout.
    UnaryOperator<Path> seen =
        output == null
            ? UnaryOperator.identity()
            : output.toAbsolutePath().normalize().resolveSibling("")::relativize;
    UnaryOperator<Path> moved = path -> seen.apply(path.toAbsolutePath().normalize());
    List<String> paths =
        schemas.stream()
            .map(path -> moved.apply(path).toString())
            .map(path -> path.isEmpty() ? "." : path)
            .toList();
    return new Draft(
        source,
        Objects.requireNonNullElse(name, topic),
        topic,
        formats,
        formats.contains("avro") ? paths : List.of(),
        registry == null ? Map.of() : RegistryOption.read(registry).toKeys(moved));
  }
}
