package io.gramstream.internal.cli.options;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.output.WholeFits;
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
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

  @Option(
      names = "--target",
      order = 11,
      paramLabel = "NAME",
      description = "Only this target, or one class, such as species=Adelie.")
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
  public List<WholeFit> fits(Consumer<WholeFit> each, Consumer<String> warnings) {
    long time = asOf == null ? Long.MAX_VALUE : Times.parse(asOf);
    if (time == Times.NONE) {
      throw CommandException.usage("--as-of " + asOf + ": expected a time, such as 2025-03-01");
    }
    Map<List<Object>, WholeFit> last = new LinkedHashMap<>();
    WholeFits wholes =
        new WholeFits(
            fit -> {
              each.accept(fit);
              last.merge(
                  SavedFits.seriesKey(fit.joined()),
                  fit,
                  (old, next) -> date(next) < date(old) ? old : next);
            });
    SavedFits.forEach(
        file,
        record -> {
          try {
            if (asOf == null || (record.getAsOf() != null && record.getAsOf() <= time)) {
              wholes.accept(record);
            }
          } catch (IllegalArgumentException e) {
            throw inconsistent(record, e);
          }
        });
    reportPartial(wholes.waiting(), last.isEmpty(), warnings);
    if (last.isEmpty()) {
      throw CommandException.usage(
          file + " has no fit of backfit --every as of " + asOf + " or before");
    }
    List<WholeFit> ofModel =
        filter(List.copyOf(last.values()), "model", model, PathRecord::getModel);
    // A class keeps its whole model, the groups that lack it included.
    Set<List<String>> named =
        filterByAny(ofModel, "target", target, SavedFitOptions::targets).stream()
            .map(WholeFit::modelAndTarget)
            .collect(Collectors.toSet());
    return ofOneHalfLife(
        ofModel.stream().filter(fit -> named.contains(fit.modelAndTarget())).toList());
  }

  /** Whether {@code --target} leaves this record of a fit that {@link #fits} has given. */
  public boolean wants(WholeFit fit, PathRecord record) {
    return target == null
        || target.equals(fit.joined().getTarget())
        || target.equals(record.getTarget());
  }

  private void reportPartial(List<PathRecord> waiting, boolean fatal, Consumer<String> warnings) {
    if (waiting.isEmpty()) {
      return;
    }
    String problem =
        "%s has %s without all the other classes of its fit"
            .formatted(file, FitReport.name(waiting.get(0)));
    if (fatal) {
      throw CommandException.failed(problem + "; keep all the records that were saved");
    }
    warnings.accept(problem + ", so that fit is left out");
  }

  private static List<String> targets(WholeFit fit) {
    return Stream.concat(Stream.of(fit.joined()), fit.records().stream())
        .map(PathRecord::getTarget)
        .toList();
  }

  private static long date(WholeFit fit) {
    return Objects.requireNonNullElse(fit.joined().getAsOf(), Long.MAX_VALUE);
  }

  private List<WholeFit> ofOneHalfLife(List<WholeFit> fits) {
    Function<PathRecord, String> name = fit -> Objects.toString(fit.getHalfLife(), "");
    List<WholeFit> kept =
        filter(fits, "half-life", halfLife == null ? null : HalfLifeVariant.name(halfLife), name);
    List<String> names = kept.stream().map(WholeFit::joined).map(name).distinct().toList();
    if (names.size() > 1) {
      throw CommandException.usage(
          "%s has the half-lives %s; choose one with --half-life"
              .formatted(file, String.join(", ", names)));
    }
    return kept;
  }

  /** Keeps the fits whose name is {@code wanted}, or all if that is null; fails if none is left. */
  public List<WholeFit> filter(
      List<WholeFit> fits,
      String kind,
      @Nullable String wanted,
      Function<PathRecord, String> name) {
    return filterByAny(fits, kind, wanted, fit -> List.of(name.apply(fit.joined())));
  }

  private List<WholeFit> filterByAny(
      List<WholeFit> fits,
      String kind,
      @Nullable String wanted,
      Function<WholeFit, List<String>> names) {
    List<WholeFit> kept =
        fits.stream().filter(fit -> wanted == null || names.apply(fit).contains(wanted)).toList();
    if (wanted != null && kept.isEmpty()) {
      String hint =
          Spelling.suggest(
              wanted, fits.stream().map(names).flatMap(List::stream).distinct().toList());
      throw CommandException.usage(file + " has no " + kind + " " + quote(wanted) + hint);
    }
    return kept;
  }

  public RegressionPath path(PathRecord fit) {
    try {
      return RecordedPaths.of(fit);
    } catch (IllegalArgumentException e) {
      throw inconsistent(fit, e);
    }
  }

  private CommandException inconsistent(PathRecord fit, IllegalArgumentException cause) {
    return CommandException.failed(file + ": " + FitReport.name(fit) + ": " + cause.getMessage());
  }
}
