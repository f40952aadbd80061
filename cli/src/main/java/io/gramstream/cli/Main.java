package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.cli.options.EnumConverter;
import io.gramstream.internal.cli.options.FailureHandler;
import io.gramstream.internal.cli.options.RangeBound;
import io.gramstream.internal.cli.output.Precision;
import io.gramstream.internal.cli.plot.PathPlot;
import io.gramstream.internal.cli.terminal.LogRouting;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.Durations;
import io.gramstream.internal.history.backfill.BackfillFile;
import io.gramstream.path.Scale;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The entry point of the {@code gramstream} command. */
@Command(
    name = "gramstream",
    description = "Keeps regression models fresh from Kafka topics.",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    footerHeading = "%nExamples:%n",
    footer = {
      "  gramstream demo",
      "  gramstream fit sales.csv --formula 'units ~ price + factor(weekday)'",
      "  gramstream solve sums.json --set method=lars",
      "  gramstream run models.yaml",
      "  gramstream run --help"
    })
public final class Main implements Callable<Integer> {
  private final Terminal terminal;
  private final CommandLine commandLine;

  Main(Terminal terminal) {
    LogRouting logs = LogRouting.install(terminal);
    FailureHandler failures = new FailureHandler(terminal);
    this.terminal = terminal;
    this.commandLine =
        new CommandLine(this)
            .addSubcommand(new DemoCommand(terminal, logs))
            .addSubcommand(new InitCommand(terminal))
            .addSubcommand(new RunCommand(terminal, logs))
            .addSubcommand(new BrokerCommand(terminal, logs))
            .addSubcommand(new SendCommand(terminal, logs))
            .addSubcommand(new WatchCommand(terminal, logs))
            .addSubcommand(new RefitCommand(terminal))
            .addSubcommand(new ApplyCommand(terminal))
            .addSubcommand(new StatusCommand(terminal))
            .addSubcommand(new VersionsCommand(terminal))
            .addSubcommand(new PinCommand(terminal))
            .addSubcommand(new UnpinCommand(terminal))
            .addSubcommand(new FitCommand(terminal))
            .addSubcommand(new BackfitCommand(terminal))
            .addSubcommand(new BackfillCommand(terminal))
            .addSubcommand(new SolveCommand(terminal))
            .addSubcommand(new PredictCommand(terminal))
            .addSubcommand(new PlotCommand(terminal))
            .addSubcommand(new CompletionCommand(terminal, this::commandLine))
            .registerConverter(Duration.class, Main::duration)
            .registerConverter(RangeBound.class, RangeBound::parse)
            .setExpandAtFiles(false)
            .setOut(new PrintWriter(new OutputStreamWriter(terminal.out(), UTF_8), true))
            .setErr(new PrintWriter(new OutputStreamWriter(terminal.err(), UTF_8), true))
            .setParameterExceptionHandler((problem, arguments) -> failures.wrongUsage(problem))
            .setExecutionExceptionHandler((problem, command, parsed) -> failures.report(problem));
    registerEnum(Precision.class);
    registerEnum(BackfillFile.Overlap.class);
    registerEnum(PredictCommand.Type.class);
    registerEnum(Scale.class);
    registerEnum(PathPlot.XAxis.class);
    registerEnum(PlotCommand.Show.class);
  }

  private <E extends Enum<E>> void registerEnum(Class<E> type) {
    commandLine.registerConverter(type, new EnumConverter<>(type));
  }

  public static void main(String[] arguments) {
    Terminal terminal = Terminal.system();
    System.setErr(terminal.err());
    int status = new Main(terminal).execute(arguments);
    Terminal.drainStderr();
    System.exit(status);
  }

  CommandLine commandLine() {
    return commandLine;
  }

  /** Runs a command line, and returns its exit status. */
  int execute(String... arguments) {
    try {
      return commandLine.execute(arguments);
    } catch (Error e) { // If the Error escaped, the broker's threads would keep the process alive.
      return new FailureHandler(terminal).report(e);
    }
  }

  /** Prints the usage, when no subcommand is given. */
  @Override
  public Integer call() {
    commandLine.usage(commandLine.getErr());
    return ExitCode.USAGE;
  }

  private static Duration duration(String text) {
    return Durations.parse(text)
        .orElseThrow(() -> new TypeConversionException("expected " + Durations.EXPECTED));
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"gramstream " + Objects.requireNonNullElse(version, "(unpackaged)")};
    }
  }
}
