package io.gramstream.cli;

import io.gramstream.internal.cli.options.EnumConverter;
import io.gramstream.internal.cli.terminal.Terminal;
import java.util.List;
import java.util.function.Supplier;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

@Command(
    name = "completion",
    description = "Prints a script that completes commands and options in bash.",
    footer = "  gramstream completion > gramstream.bash")
final class CompletionCommand implements Runnable {
  private final Terminal terminal;
  private final Supplier<CommandLine> program;

  CompletionCommand(Terminal terminal, Supplier<CommandLine> program) {
    this.terminal = terminal;
    this.program = program;
  }

  @Override
  public void run() {
    CommandLine root = program.get();
    root.getSubcommands().values().forEach(command -> setEnumCandidates(command.getCommandSpec()));
    terminal.printExactly(AutoComplete.bash(root.getCommandName(), root));
  }

  /** Offers enum values as typed: {@code l1-norm}, where picocli would offer {@code L1_NORM}. */
  private static void setEnumCandidates(CommandSpec command) {
    for (OptionSpec option : List.copyOf(command.options())) {
      if (option.type().getEnumConstants() instanceof Enum<?>[] constants) {
        command.remove(option);
        command.addOption(
            option.toBuilder().completionCandidates(EnumConverter.names(constants)).build());
      }
    }
  }
}
