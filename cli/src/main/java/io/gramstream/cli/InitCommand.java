package io.gramstream.cli;

import io.gramstream.internal.cli.init.ModelDraft;
import io.gramstream.internal.cli.init.ModelGuess;
import io.gramstream.internal.cli.init.RowSample;
import io.gramstream.internal.cli.init.TopicSample;
import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.options.FileOptions;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.options.RegistryOption;
import io.gramstream.internal.cli.output.AtomicFile;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.engine.decode.EventFormat;
import io.gramstream.internal.engine.registry.RegistryException;
import io.gramstream.internal.engine.registry.TopicSchemas;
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
      description = "What to predict: numbers, or classes (default: a guess). Can be repeated.")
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
      description =
          "An .avsc or .proto file, descriptor set or folder for the topic's events. Can be repeated.")
  private List<Path> schemas = new ArrayList<>();

  @Option(
      names = "--message",
      order = 5,
      paramLabel = "TYPE",
      description = "The type in --schema of the topic's Protobuf events, such as shop.Sale.")
  private @Nullable String message;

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
    String text = files.isEmpty() ? draftOfTopic() : draftOfFiles();
    ModelFile.parse(text, "the draft"); // Validates the name, topic and registry.
    if (output == null) {
      terminal.printExactly(text);
    } else {
      new AtomicFile(output).writeText(text);
      terminal.note("wrote " + output);
    }
  }

  private String draftOfFiles() {
    RowSample sample = new RowSample();
    fileOptions.inputs(files, terminal).forEachWhile(sample::hasRoom, sample::read);
    Path first = files.get(0).toAbsolutePath().normalize().getFileName();
    String stem = String.valueOf(first).replaceFirst("\\..*", "").replaceAll("[^\\w-]+", "_");
    String guess =
        stem.matches(".*[A-Za-z0-9].*") && stem.length() <= MAX_NAME_LENGTH ? stem : "events";
    String source = files.get(0).toString().equals("-") ? "stdin" : String.valueOf(first);
    source += files.size() > 1 ? " and others" : "";
    if (sample.rows() == 0) {
      throw CommandException.failed(source + ": there is no row to sample");
    }
    boolean isAvro =
        sample.envelope() != Envelope.CONNECT && (registry.isGiven() || !schemas.isEmpty());
    EventFormat format =
        message != null ? EventFormat.PROTOBUF : isAvro ? EventFormat.AVRO : EventFormat.JSON;
    return draft(
            source, Objects.requireNonNullElse(topic, guess), List.of(format), sample.envelope())
        .text(new ModelGuess(sample, targets, terminal::warn));
  }

  private String draftOfTopic() {
    if (topic == null) {
      throw CommandException.usage("say what to sample, with a FILE or --topic");
    }
    TopicSample events =
        new TopicSample(topic, TopicSchemas.of(topic, schemas, message, registry.client()));
    try (ClusterAdmin cluster = kafka.connect()) {
      events.read(cluster);
    } catch (RegistryException e) {
      throw CommandException.failed(String.valueOf(e.getMessage()));
    }
    ModelGuess guess = events.guess(targets, terminal::warn);
    return draft("the topic " + topic, topic, events.formats(), events.envelope()).text(guess);
  }

  private ModelDraft draft(
      String source, String topic, List<EventFormat> formats, Envelope envelope) {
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
        formats,
        envelope,
        paths,
        message,
        registry.config().map(config -> config.toKeys(rebase)).orElse(Map.of()));
  }
}
