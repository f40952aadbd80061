package io.gramstream.cli;

import io.gramstream.internal.cli.batch.BacktestRun;
import io.gramstream.internal.cli.batch.FilePipeline;
import io.gramstream.internal.cli.batch.IsolatedSteps;
import io.gramstream.internal.cli.batch.TopicRange;
import io.gramstream.internal.cli.batch.VerifyRun;
import io.gramstream.internal.cli.options.FileOptions;
import io.gramstream.internal.cli.options.FitOutput;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.options.RangeOptions;
import io.gramstream.internal.cli.options.SetOption;
import io.gramstream.internal.cli.output.PublishedFitReader;
import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.TopicFormats;
import io.gramstream.internal.history.backtest.OutputTopic;
import io.gramstream.internal.history.backtest.PeriodAggregator;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.RunningModels;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "backfit",
    description =
        "Fits or backtests models on past events or on files, or verifies published fits.",
    footer = {
      "  gramstream backfit models.yaml --from 2025-01-01 --to 2025-07-01",
      "  gramstream backfit models.yaml archive/ --every 7d --output weekly.csv --selected",
      "  gramstream backfit models.yaml --model demand --every 7d --half-life 30d,365d,none",
      "  gramstream backfit models.yaml --verify"
    })
final class BackfitCommand implements Callable<Integer> {
  private static final List<String> VERIFY_ONLY_OPTIONS = List.of("--fit", "--tolerance");
  private static final List<String> FIT_ONLY_OPTIONS =
      List.of(
          "--from",
          "--to",
          "--every",
          "--half-life",
          "--strict",
          "--selected",
          "--output",
          "--output-topic",
          "--precision");

  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "MODELS.yaml", description = "The model file.")
  private Path modelFile = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "FILE",
      description = "Files or folders to read, in place of the models' topics.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--model",
      order = 1,
      paramLabel = "NAME",
      description = "Only this model. Can be repeated.")
  private List<String> modelNames = new ArrayList<>();

  @Mixin private RangeOptions range = new RangeOptions();

  @Mixin private SetOption settings = new SetOption();

  @Option(
      names = "--verify",
      order = 7,
      description = "Replay what the newest published fits cover, and compare.")
  private boolean verify;

  @Option(
      names = "--fit",
      order = 8,
      paramLabel = "FILE",
      description = "Verify the fits saved in this file instead.")
  private @Nullable Path savedFits;

  @Option(
      names = "--tolerance",
      order = 9,
      paramLabel = "NUMBER",
      description =
          "The largest difference that --verify accepts as rounding error (default: 1e-6).")
  private double tolerance = 1e-6;

  @Option(
      names = "--strict",
      order = 20,
      description = "Fail at a file's row that would be skipped or rejected.")
  private boolean strict;

  @Mixin private FileOptions fileOptions = new FileOptions();
  @Mixin private FitOutput output;

  @Option(
      names = "--output-topic",
      order = 34,
      paramLabel = "TOPIC",
      description = "Also write the paths to this topic.")
  private @Nullable String outputTopic;

  @Option(
      names = "--selected",
      order = 35,
      description = "Keep only the selected point of each path.")
  private boolean selectedOnly;

  @Mixin private KafkaOptions kafka = new KafkaOptions();
  @Spec private @Nullable CommandSpec spec;

  BackfitCommand(Terminal terminal) {
    this.terminal = terminal;
    this.output = new FitOutput(terminal);
  }

  @Override
  public Integer call() {
    checkOptions();
    ModelFile file = ModelFile.read(modelFile);
    List<ModelConfig> models = models(file);
    if (verify) {
      return verify(file, models);
    }
    Function<ModelConfig, PeriodAggregator> newAggregator = range.aggregatorFactory();
    output.check(
        Stream.concat(Stream.of(modelFile), fileOptions.inputs(files, terminal).files().stream())
            .toList());
    if (!files.isEmpty() && outputTopic == null) {
      return fit(readFiles(models, newAggregator), record -> {});
    }
    try (ClusterAdmin cluster = kafka.connect();
        TopicFormats formats = TopicFormats.forReading(file);
        OutputTopic topic =
            outputTopic == null ? null : new OutputTopic(cluster, file, formats, outputTopic)) {
      List<BacktestRun.ModelRows> rows =
          files.isEmpty()
              ? readTopics(cluster, formats, withJoinedTopics(cluster, file, models), newAggregator)
              : readFiles(models, newAggregator);
      return fit(rows, topic == null ? record -> {} : topic::write);
    }
  }

  /** Only a model with labels needs the application's own topics, and the right to read them. */
  private static List<ModelConfig> withJoinedTopics(
      ClusterAdmin cluster, ModelFile file, List<ModelConfig> models) {
    return models.stream().anyMatch(model -> model.accumulation().label() != null)
        ? RunningModels.identify(cluster, file.application(), models)
        : models;
  }

  private void checkOptions() {
    for (String option : verify ? FIT_ONLY_OPTIONS : VERIFY_ONLY_OPTIONS) {
      if (Objects.requireNonNull(spec).commandLine().getParseResult().hasMatchedOption(option)) {
        throw CommandException.usage(option + (verify ? " cannot go" : " goes") + " with --verify");
      }
    }
    if (verify && !files.isEmpty()) {
      throw CommandException.usage("--verify replays topics; name saved fits with --fit");
    }
    if (strict && files.isEmpty()) {
      throw CommandException.usage("--strict goes with files");
    }
    if (!(tolerance >= 0 && Double.isFinite(tolerance))) {
      throw CommandException.usage("--tolerance must be a number that is not negative");
    }
  }

  private List<ModelConfig> models(ModelFile file) {
    Map<String, @Nullable Object> keys = settings.fitKeys();
    List<ModelConfig> models =
        modelNames.isEmpty()
            ? file.models()
            : modelNames.stream().distinct().map(file::model).toList();
    for (ModelConfig model : models) {
      if (!files.isEmpty()) {
        range.checkForFiles(model);
      } else if (model.topic().isEmpty()) {
        throw CommandException.usage(model.name() + " has no 'topic'; give it one, or name files");
      } else if (model.accumulation().rowSpec().formula().dot().isPresent()) {
        throw CommandException.usage(
            model.name() + ": '.' stands for a file's columns; 'init' spells out a topic's fields");
      }
    }
    return models.stream().map(model -> model.withFit(keys)).toList();
  }

  private List<BacktestRun.ModelRows> readFiles(
      List<ModelConfig> models, Function<ModelConfig, PeriodAggregator> newAggregator) {
    List<FilePipeline<PeriodAggregator>> pipelines =
        models.stream().map(model -> new FilePipeline<>(model, strict, newAggregator)).toList();
    fileOptions.inputs(files, terminal).forEach(rows -> FilePipeline.read(rows, pipelines));
    List<BacktestRun.ModelRows> rows = new ArrayList<>();
    pipelines.forEach(
        each -> rows.add(new BacktestRun.ModelRows(each.sink(), each.report(terminal))));
    return rows;
  }

  private List<BacktestRun.ModelRows> readTopics(
      ClusterAdmin cluster,
      TopicFormats formats,
      List<ModelConfig> models,
      Function<ModelConfig, PeriodAggregator> newAggregator) {
    for (ModelConfig model : models) {
      if (model.accumulation().label() != null
          && cluster.topic(model.topic().orElseThrow()).isEmpty()) {
        throw CommandException.failed(
            model.name()
                + " has 'label', and has never run: only the service joins its events, into "
                + model.topic().orElseThrow());
      }
    }
    Map<String, List<ModelConfig>> byTopic =
        models.stream().collect(Collectors.groupingBy(model -> model.topic().orElseThrow()));
    // Check the range against every topic before the first long replay.
    Map<TopicRange, List<ModelConfig>> ranges = new LinkedHashMap<>();
    byTopic.forEach(
        (t, readers) -> ranges.put(new TopicRange(cluster, t, range, terminal), readers));
    List<BacktestRun.ModelRows> rows = new ArrayList<>();
    ranges.forEach((t, readers) -> rows.addAll(t.read(readers, formats.decoders(), newAggregator)));
    rows.sort(Comparator.comparingInt(each -> models.indexOf(each.periods().model())));
    return rows;
  }

  private int fit(List<BacktestRun.ModelRows> rows, Consumer<PathRecord> topic) {
    BacktestRun backtest = new BacktestRun(range.timeline(), selectedOnly, output, topic, terminal);
    if (outputTopic != null) {
      output.surviveClosedStdout();
    }
    IsolatedSteps steps = new IsolatedSteps(terminal);
    rows.forEach(
        each ->
            steps.run(
                each.periods().model().name(), () -> backtest.fit(each.periods(), each.events())));
    output.finish();
    return steps.status();
  }

  private int verify(ModelFile file, List<ModelConfig> models) {
    List<PathRecord> fits = savedFits == null ? null : SavedFits.read(savedFits);
    Map<String, String> properties = kafka.reachable();
    if (fits == null) {
      try (PublishedFitReader published = new PublishedFitReader(properties, file.application())) {
        fits = published.current(() -> false);
      }
    }
    String source = Objects.toString(savedFits, new Topics(file.application()).paths());
    try (ClusterAdmin cluster = ClusterAdmin.connect(properties)) {
      return new VerifyRun(cluster, file, tolerance, output.isJson(), terminal)
          .run(models, fits, source, !modelNames.isEmpty());
    }
  }
}
