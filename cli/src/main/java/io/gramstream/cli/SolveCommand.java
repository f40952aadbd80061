package io.gramstream.cli;

import io.gramstream.Regression;
import io.gramstream.internal.cli.batch.IsolatedSteps;
import io.gramstream.internal.cli.options.FitOutput;
import io.gramstream.internal.cli.options.SetOption;
import io.gramstream.internal.cli.statistics.ModelStatistics;
import io.gramstream.internal.cli.statistics.SolveInput;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.path.CrossProducts;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "solve",
    description = "Fits from cross-products, covariances or saved statistics, with no rows.",
    footer = {
      "  gramstream solve sums.json --set method=lars",
      "  gramstream solve covariances.json --set alpha=0.5 --output path.csv --precision single",
      "  gramstream solve north.stats.json south.stats.json --json"
    })
final class SolveCommand implements Callable<Integer> {
  private static final String MODEL_NAME = "model";

  private final Terminal terminal;

  @Parameters(
      arity = "1..*",
      paramLabel = "STATS.json",
      description = "xtx and xty, sigma and gamma, or a file of 'fit --save-stats'. Several merge.")
  private List<Path> files = new ArrayList<>();

  @Mixin private SetOption settings = new SetOption();

  @Mixin private FitOutput output;

  SolveCommand(Terminal terminal) {
    this.terminal = terminal;
    this.output = new FitOutput(terminal);
  }

  @Override
  public Integer call() {
    Map<String, @Nullable Object> keys = settings.fitKeys();
    output.check(files);
    if (files.stream().map(file -> file.toAbsolutePath().normalize()).distinct().count()
        < files.size()) {
      terminal.warn("a file is named twice, so its rows count twice");
    }
    SolveInput input = SolveInput.read(files, terminal::warn);
    IsolatedSteps steps = new IsolatedSteps(terminal);
    if (input instanceof SolveInput.Products given) {
      solve(given.products(), FitOptions.fromMap(keys));
    } else if (input instanceof SolveInput.Saved saved) {
      List<ModelStatistics> models =
          saved.models().stream()
              .map(each -> new ModelStatistics(each.model().withFit(keys), each.groups()))
              .toList();
      models.forEach(each -> steps.fit(each, output::add, iteration -> {}));
    }
    output.finish();
    return steps.status();
  }

  private void solve(CrossProducts products, FitOptions options) {
    Dataset data = Dataset.of(products);
    IsolatedSteps.requireKnownNames(
        files.get(0).toString(), Regression.unknownNames(data, options));
    Fitter.fit(MODEL_NAME, data, products.n().orElse(0), options).forEach(output::add);
  }
}
