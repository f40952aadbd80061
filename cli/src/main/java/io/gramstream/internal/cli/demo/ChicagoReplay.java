package io.gramstream.internal.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.deployment.Deployment;
import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.ShuffledRows;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.output.PublishedFitReader;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.output.table.CoefficientTable;
import io.gramstream.internal.cli.output.table.FitLines;
import io.gramstream.internal.cli.output.table.FitLines.FitColumn;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.send.EventWriter;
import io.gramstream.internal.cli.send.RowSender;
import io.gramstream.internal.cli.send.SendRate;
import io.gramstream.internal.cli.terminal.BackgroundTask;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.StopSignal;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.cli.terminal.TextTable.Column;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends the example's rows to a running service, and prints the fits that it publishes. */
public final class ChicagoReplay {
  private record PartitionOffset(int partition, long offset) {}

  private static final String INTRODUCTION =
      """

      Each event is one of %s at Chicago's Clark/Lake station, in random order. A lasso
      learns the riders, in thousands, from the weekday, weather, games and counts two weeks before.
      Each line is a fit read back from Kafka. Its error is the root mean squared error on all
      days, those still to come included. Its age counts from its newest event.

      """;

  private final ModelFile models;
  private final Deployment deployment;
  private final Terminal terminal;
  private final Map<PartitionOffset, Long> sentAt = new ConcurrentHashMap<>();
  private volatile boolean finished;

  public ChicagoReplay(ModelFile models, Deployment deployment, Terminal terminal) {
    this.models = models;
    this.deployment = deployment;
    this.terminal = terminal;
  }

  public static ModelFile models() {
    try (InputStream yaml = resource("models.yaml")) {
      return ModelFile.parse(new String(yaml.readAllBytes(), UTF_8), "models.yaml");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static RowSource rows() {
    return RowSources.open(resource("chicago.csv.gz"), "chicago.csv.gz");
  }

  private static InputStream resource(String name) {
    return Objects.requireNonNull(ChicagoReplay.class.getResourceAsStream("chicago/" + name), name);
  }

  /** Runs until a fit covers every row, and returns true; or false if a stop is requested first. */
  public boolean play(Duration length, StopSignal stop) {
    FullDataScore score;
    try (RowSource rows = rows()) {
      score = new FullDataScore(models.models().get(0), rows);
    }
    long total = score.rows();
    INTRODUCTION.formatted(NumberFormats.count(total, "day")).lines().forEach(terminal::note);

    CompletableFuture<Void> sending =
        BackgroundTask.run(() -> sendRows(SendRate.accelerating(total, length)));
    CompletableFuture<Void> serving = BackgroundTask.run(deployment::awaitStop);
    FitLines lines = table(score);
    try (PublishedFitReader reader =
        new PublishedFitReader(deployment.kafkaProperties(), models.application())) {
      while (!stop.isRequested()) {
        Stream.of(sending, serving)
            .filter(CompletableFuture::isDone)
            .forEach(CompletableFuture::join);
        for (PathRecord fit : reader.poll()) {
          lines.print(fit);
          if (fit.getRows() == total) {
            lines.warn(fit);
            WholeFit whole = WholeFit.of(List.of(fit));
            terminal.print(List.of("", FitReport.title(whole), ""));
            terminal.print(CoefficientTable.lines(whole));
            return true;
          }
        }
      }
      return false;
    } finally {
      finished = true;
      sending.join(); // The producer must finish before the broker stops.
    }
  }

  private FitLines table(FullDataScore score) {
    FitColumn error =
        new FitColumn(
            Column.right("error", 6),
            fit -> String.format(Locale.ROOT, "%.3f", score.rmse(FitReport.selected(fit))));
    return new FitLines(
        terminal,
        FitLines.rows(score.rows()),
        error,
        FitLines.LAMBDA,
        FitLines.NON_ZERO,
        FitLines.EXPLAINED,
        FitLines.age(this::newestEventSentAt),
        FitLines.LARGEST_COEFFICIENTS);
  }

  private void sendRows(SendRate rate) {
    String topic = models.models().get(0).topic().orElseThrow();
    // In date order, the fits would show fifteen years of growth more than learning.
    try (RowSource rows = new ShuffledRows(rows(), 1);
        RowSender sender =
            new RowSender(
                deployment.kafkaProperties(),
                topic,
                row ->
                    sentAt.put(
                        new PartitionOffset(row.partition(), row.offset()), row.timestamp()))) {
      sender.send(rows, EventWriter.JSON, rate, () -> finished);
    }
  }

  private @Nullable Long newestEventSentAt(PathRecord fit) {
    return fit.getCoverage().stream()
        .map(range -> sentAt.get(new PartitionOffset(range.getPartition(), range.getLast())))
        .filter(Objects::nonNull)
        .max(Long::compare)
        .orElse(null);
  }
}
