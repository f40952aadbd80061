package io.gramstream.cli;

import io.gramstream.internal.cli.init.ModelDraft;
import io.gramstream.internal.cli.init.ModelGuess;
import io.gramstream.internal.cli.init.RowSample;
import io.gramstream.internal.cli.init.TopicSample;
import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.options.FileOptions;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.options.RegistryOption;
import io.gramstream.internal.cli.output.AtomicFile;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.decode.EventFormat;
import io.gramstream.internal.engine.registry.RegistryException;
import io.gramstream.internal.engine.registry.SchemaFiles;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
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
  private static final int MAX_NAME_LENGTH = 100;

  private final Terminal terminal;

  @Parameters(arity = "0..*", paramLabel = "FILE", description = InputFiles.DESCRIPTION)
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

  @Mixin private RegistryOption registry = new RegistryOption();

  @Mixin private KafkaOptions kafka = new KafkaOptions();
  @Mixin private FileOptions fileOptions = new FileOptions();

  InitCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    if (output != null && Files.exists(output)) {
      throw CommandException.usage("--output: " + output + " exists, and init replaces no file");
    }
    RowSample sample = new RowSample();
    ModelDraft draft = files.isEmpty() ? sampleTopic(sample) : sampleFiles(sample);
    if (sample.rows() == 0) {
      throw CommandException.failed(draft.source() + ": there is no row to sample");
    }
    String text = draft.text(new ModelGuess(sample, targets));
    ModelFile.parse(text, "the draft"); // Validates the name, topic and registry.
    if (output == null) {
      terminal.printExactly(text);
    } else {
      new AtomicFile(output).writeText(text);
      terminal.note("wrote " + output);
    }
  }

  private ModelDraft sampleFiles(RowSample sample) {
    fileOptions.inputs(files, terminal).forEachWhile(sample::hasRoom, sample::read);
    Path first = files.get(0).toAbsolutePath().normalize().getFileName();
    String stem = String.valueOf(first).replaceFirst("\\..*", "").replaceAll("[^\\w-]+", "_");
    String guess =
        stem.matches(".*[A-Za-z0-9].*") && stem.length() <= MAX_NAME_LENGTH ? stem : "events";
    String source = files.get(0).toString().equals("-") ? "stdin" : String.valueOf(first);
    return draft(
        source + (files.size() > 1 ? " and others" : ""),
        Objects.requireNonNullElse(topic, guess),
        List.of(registry.isGiven() || !schemas.isEmpty() ? EventFormat.AVRO : EventFormat.JSON));
  }

  private ModelDraft sampleTopic(RowSample sample) {
    if (topic == null) {
      throw CommandException.usage("say what to sample, with a FILE or --topic");
    }
    TopicSample events =
        new TopicSample(topic, SchemaFiles.byFingerprint(schemas), registry.client());
    try (ClusterAdmin cluster = kafka.connect();
        RowSource rows = events.read(cluster)) {
      sample.read(rows);
    } catch (RegistryException e) {
      throw CommandException.failed(String.valueOf(e.getMessage()));
    }
    if (!events.errors().isEmpty()) {
      terminal.warn(
          NumberFormats.count(events.errors().size(), "event")
              + " left out of the sample, such as "
              + events.errors().get(0));
    }
    return draft("the topic " + topic, topic, events.formats());
  }

  private ModelDraft draft(String source, String topic, List<EventFormat> formats) {
    // A model file's paths are relative to its folder, which is unknown for stdout.
    UnaryOperator<Path> relativize =
        output == null
            ? UnaryOperator.identity()
            : output.toAbsolutePath().normalize().resolveSibling("")::relativize;
    UnaryOperator<Path> rebase = path -> relativize.apply(path.toAbsolutePath().normalize());
    List<String> paths =
        schemas.stream()
            .map(path -> rebase.apply(path).toString())
            .map(path -> path.isEmpty() ? "." : path)
            .toList();
    return new ModelDraft(
        source,
        Objects.requireNonNullElse(name, topic),
        topic,
        formats.stream().map(EventFormat::toString).toList(),
        formats.stream().anyMatch(EventFormat::needsSchemas) ? paths : List.of(),
        registry.config().map(config -> config.toKeys(rebase)).orElse(Map.of()));
  }
}
