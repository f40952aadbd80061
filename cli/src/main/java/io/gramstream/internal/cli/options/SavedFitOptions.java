package io.gramstream.internal.cli.options;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.fit.RecordedPaths;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.history.backtest.HalfLifeVariant;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The argument that names a file of saved fits, and the options that filter them. */
public final class SavedFitOptions {
  @Parameters(
      index = "0",
      paramLabel = "FIT",
      description = "Saved fits: from --output, or the lines that --json prints.")
  private Path file = Path.of("");

  @Option(names = "--model", order = 10, paramLabel = "NAME", description = "Only this model.")
  private @Nullable String model;

  @Option(names = "--target", order = 11, paramLabel = "NAME", description = "Only this target.")
  private @Nullable String target;

  @Option(
      names = "--half-life",
      order = 13,
      paramLabel = "LENGTH",
      converter = RangeOptions.HalfLifeConverter.class,
      description = "Only this half-life, of a backtest that compares several.")
  private @Nullable Duration halfLife;

  @Option(
      names = "--as-of",
      order = 14,
      paramLabel = "TIME",
      description = "The fit of a backtest as of this time (default: the last).")
  private @Nullable String asOf;

  public Path file() {
    return file;
  }

  /** Whether {@code --as-of} is given. */
  public boolean hasAsOf() {
    return asOf != null;
  }

  /**
   * The last fit of each series that passes the filters; never empty. Passes every fit up to {@code
   * --as-of} to {@code each}.
   */
  public List<PathRecord> fits(Consumer<PathRecord> each) {
    long time = asOf == null ? Long.MAX_VALUE : Times.parse(asOf);
    if (time == Times.NONE) {
      throw CommandException.usage("--as-of " + asOf + ": expected a time, such as 2025-03-01");
    }
    Map<List<Object>, PathRecord> last = new LinkedHashMap<>();
    SavedFits.forEach(
        file,
        fit -> {
          if (asOf == null || (fit.getAsOf() != null && fit.getAsOf() <= time)) {
            each.accept(fit);
            last.merge(
                SavedFits.seriesKey(fit), fit, (old, next) -> date(next) < date(old) ? old : next);
          }
        });
    if (last.isEmpty()) {
      throw CommandException.usage(
          file + " has no fit of backfit --every as of " + asOf + " or before");
    }
    List<PathRecord> ofModel =
        filter(List.copyOf(last.values()), "model", model, PathRecord::getModel);
    return ofOneHalfLife(filter(ofModel, "target", target, PathRecord::getTarget));
  }

  private static long date(PathRecord fit) {
    return Objects.requireNonNullElse(fit.getAsOf(), Long.MAX_VALUE);
  }

  private List<PathRecord> ofOneHalfLife(List<PathRecord> fits) {
    Function<PathRecord, String> name = fit -> Objects.toString(fit.getHalfLife(), "");
    List<PathRecord> kept =
        filter(fits, "half-life", halfLife == null ? null : HalfLifeVariant.name(halfLife), name);
    List<String> names = kept.stream().map(name).distinct().toList();
    if (names.size() > 1) {
      throw CommandException.usage(
          "%s has the half-lives %s; choose one with --half-life"
              .formatted(file, String.join(", ", names)));
    }
    return kept;
  }

  /** Keeps the fits whose name is {@code wanted}, or all if that is null; fails if none is left. */
  public List<PathRecord> filter(
      List<PathRecord> fits,
      String kind,
      @Nullable String wanted,
      Function<PathRecord, String> name) {
    List<PathRecord> kept =
        fits.stream().filter(fit -> wanted == null || name.apply(fit).equals(wanted)).toList();
    if (wanted != null && kept.isEmpty()) {
      String hint = Spelling.suggest(wanted, fits.stream().map(name).distinct().toList());
      throw CommandException.usage(file + " has no " + kind + " " + quote(wanted) + hint);
    }
    return kept;
  }

  public RegressionPath path(PathRecord fit) {
    try {
      return RecordedPaths.of(fit);
    } catch (IllegalArgumentException e) {
      throw CommandException.failed(file + ": " + FitReport.name(fit) + ": " + e.getMessage());
    }
  }
}
