package io.gramstream.cli;

import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.options.FileOptions;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.options.SendFormat;
import io.gramstream.internal.cli.send.DerivedSchema;
import io.gramstream.internal.cli.send.EventWriter;
import io.gramstream.internal.cli.send.RowSender;
import io.gramstream.internal.cli.send.SendRate;
import io.gramstream.internal.cli.send.TopicIoException;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.LogRouting;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.StopSignal;
import io.gramstream.internal.cli.terminal.Terminal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "send",
    description = "Writes the rows of files to a topic, as JSON or Avro events.",
    footer = {
      "  gramstream send rides examples/chicago/chicago.csv.gz --rate 200",
      "  gramstream send sales sales.csv --bootstrap-server kafka:9092",
      "  gramstream send sales sales.csv --format avro --schema-registry http://localhost:8081"
    })
final class SendCommand implements Runnable {
  private final Terminal terminal;
  private final LogRouting logs;

  @Parameters(index = "0", paramLabel = "TOPIC", description = "The topic to write to.")
  private String topic = "";

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "FILE",
      description = InputFiles.DESCRIPTION)
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Rows a second (default: as fast as the broker takes them).")
  private @Nullable Double rate;

  @Mixin private SendFormat format = new SendFormat();
  @Mixin private KafkaOptions kafka = new KafkaOptions();
  @Mixin private FileOptions reading = new FileOptions();

  private @Nullable Sending sending;

  private record Sending(EventWriter writer, RowSender sender, StopSignal stop) {}

  SendCommand(Terminal terminal, LogRouting logs) {
    this.terminal = terminal;
    this.logs = logs;
  }

  @Override
  public void run() {
    SendRate pace = pace();
    InputFiles inputs = reading.inputs(files, terminal);
    try {
      inputs.forEachWhile(() -> !isStopped(), rows -> send(rows, inputs, pace));
    } catch (TopicIoException | InputException e) {
      throw sending == null ? e : CommandException.failed(e.getMessage() + " (" + progress() + ")");
    } finally {
      logs.showKafkaTrouble(false);
      if (sending != null) {
        sending.sender().close();
      }
    }
    if (isStopped()) {
      throw CommandException.failed("stopped early (" + progress() + ")");
    }
    terminal.print(progress());
  }

  private void send(RowSource rows, InputFiles inputs, SendRate pace) {
    if (sending == null) {
      // Events cannot be taken back, so a fault in a file should show before the first is sent.
      EventWriter writer =
          format.writer(
              topic, () -> derive(rows, inputs), trial -> readThrough(inputs, trial::write));
      sending = new Sending(writer, new RowSender(kafka.reachable(), topic), StopSignal.install());
      logs.showKafkaTrouble(true);
    }
    sending.sender().send(rows, sending.writer(), pace, this::isStopped);
  }

  private static void readThrough(InputFiles inputs, Consumer<RowSource> each) {
    inputs
        .withoutPipes()
        .forEach(
            rows -> {
              while (rows.next()) {
                each.accept(rows);
              }
            });
  }

  private static Schema derive(RowSource first, InputFiles inputs) {
    DerivedSchema types = new DerivedSchema();
    types.preview(first);
    readThrough(inputs, types::accept);
    return types.schema();
  }

  private boolean isStopped() {
    return sending != null && sending.stop().isRequested();
  }

  private SendRate pace() {
    if (rate == null) {
      return SendRate.UNLIMITED;
    }
    if (rate.isNaN() || rate <= 0) {
      throw CommandException.usage("--rate must be above 0, not " + rate);
    }
    return SendRate.steady(rate);
  }

  private String progress() {
    return "sent "
        + NumberFormats.count(sending == null ? 0 : sending.sender().written(), "row")
        + " to "
        + topic;
  }
}
