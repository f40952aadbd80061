package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.MissingFieldException;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.OutputException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.path.FitOptionException;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns each known failure into a message and an exit status. Only a bug gets a stack trace. */
public record FailureHandler(Terminal terminal) {

  public int wrongUsage(ParameterException problem) {
    String message = String.valueOf(problem.getMessage());
    if (problem instanceof UnmatchedArgumentException unmatched) {
      List<String> suggestions = unmatched.getSuggestions();
      message += suggestions.isEmpty() ? "" : "; did you mean '" + suggestions.get(0) + "'?";
    }
    terminal.error(message);
    terminal.note(
        "See '" + problem.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  public int report(Throwable problem) {
    if (problem instanceof CompletionException && problem.getCause() != null) {
      return report(problem.getCause());
    }
    if (problem instanceof OutputException output && output.isClosedPipe()) {
      return ExitCode.OK;
    }
    String message = String.valueOf(problem.getMessage());
    if (problem instanceof CommandException known) {
      terminal.error(message);
      return known.status();
    }
    if (problem instanceof ModelException
        || problem instanceof MissingFieldException
        || problem instanceof FitOptionException) {
      terminal.error(message);
      return ExitCode.USAGE;
    }
    if (problem instanceof InputException
        || problem instanceof OutputException
        || problem instanceof ServiceException) {
      terminal.error(message);
    } else if (isOutOfMemory(problem)) {
      terminal.error(outOfMemory(Runtime.getRuntime().maxMemory()));
    } else if (problem instanceof KafkaException) {
      terminal.error("Kafka: " + ClusterAdmin.rootMessage(problem));
    } else {
      terminal.error("this is a bug; please report it with the lines below");
      problem.printStackTrace(terminal.err());
    }
    return ExitCode.SOFTWARE;
  }

  /** Suggests at least twice the heap. It uses no formatter, whose loading may be what failed. */
  private static String outOfMemory(long heapBytes) {
    return "out of memory, with a heap of "
        + (heapBytes >> 20)
        + " MB; give the JVM more, as in JAVA_OPTS=-Xmx"
        + ((heapBytes >> 29) + 1)
        + "g";
  }

  private static boolean isOutOfMemory(@Nullable Throwable problem) {
    return problem != null
        && (problem instanceof OutOfMemoryError || isOutOfMemory(problem.getCause()));
  }
}
