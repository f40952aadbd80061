package io.gramstream.cli;

import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.options.FileOptions;
import io.gramstream.internal.cli.options.KafkaOptions;
import io.gramstream.internal.cli.options.SendFormatOptions;
import io.gramstream.internal.cli.send.DerivedSchema;
import io.gramstream.internal.cli.send.EventWriter;
import io.gramstream.internal.cli.send.RowSender;
import io.gramstream.internal.cli.send.SendRate;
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

  @Mixin private SendFormatOptions format = new SendFormatOptions();
  @Mixin private KafkaOptions kafka = new KafkaOptions();
  @Mixin private FileOptions fileOptions = new FileOptions();

  private @Nullable Session session;

  /** What is set up when the first file is open, and shared by all files. */
  private record Session(EventWriter writer, RowSender sender, StopSignal stop) {}

  SendCommand(Terminal terminal, LogRouting logs) {
    this.terminal = terminal;
    this.logs = logs;
  }

  @Override
  public void run() {
    SendRate sendRate = sendRate();
    InputFiles inputs = fileOptions.inputs(files, terminal);
    try {
      inputs.forEachWhile(() -> !isStopped(), rows -> send(rows, inputs, sendRate));
    } catch (CommandException | InputException e) {
      throw session == null ? e : CommandException.failed(e.getMessage() + " (" + progress() + ")");
    } finally {
      logs.showKafkaErrors(false);
      if (session != null) {
        session.sender().close();
      }
    }
    if (isStopped()) {
      throw CommandException.failed("stopped early (" + progress() + ")");
    }
    terminal.print(progress());
  }

  private void send(RowSource rows, InputFiles inputs, SendRate sendRate) {
    if (session == null) {
      // A sent event cannot be withdrawn, so validate the files before sending the first.
      EventWriter writer =
          format.writer(
              topic,
              () -> deriveSchema(rows, inputs),
              candidate -> forEachRow(inputs, candidate::write));
      session = new Session(writer, new RowSender(kafka.reachable(), topic), StopSignal.install());
      logs.showKafkaErrors(true);
    }
    session.sender().send(rows, session.writer(), sendRate, this::isStopped);
  }

  private static void forEachRow(InputFiles inputs, Consumer<RowSource> each) {
    inputs
        .withoutPipes()
        .forEach(
            rows -> {
              while (rows.next()) {
                each.accept(rows);
              }
            });
  }

  private static Schema deriveSchema(RowSource first, InputFiles inputs) {
    DerivedSchema types = new DerivedSchema();
    types.preview(first);
    forEachRow(inputs, types::accept);
    return types.schema();
  }

  private boolean isStopped() {
    return session != null && session.stop().isRequested();
  }

  private SendRate sendRate() {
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
        + NumberFormats.count(session == null ? 0 : session.sender().written(), "row")
        + " to "
        + topic;
  }
}
