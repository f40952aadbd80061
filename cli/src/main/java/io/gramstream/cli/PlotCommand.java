package io.gramstream.cli;

import io.gramstream.internal.cli.options.FitOutput;
import io.gramstream.internal.cli.options.SavedFitOptions;
import io.gramstream.internal.cli.output.AtomicFile;
import io.gramstream.internal.cli.output.SavedFits;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.plot.PathPlot;
import io.gramstream.internal.cli.plot.TimePlot;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.fit.PathRecords;
import io.gramstream.internal.history.backtest.Timeline;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import io.gramstream.schemas.PathRecord;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "plot",
    description =
        "Draws a saved fit as SVG: its path and cross-validation curve, or a backtest over time.",
    footer = {
      "  gramstream plot fit.json --output path.svg",
      "  gramstream plot fit.json --against l1-norm > path.svg",
      "  gramstream plot weekly.csv --half-life 30d --output weekly.svg",
      "  gramstream plot fit.avro --target units --show cv --output cv.svg"
    })
final class PlotCommand implements Runnable {
  private static final int MAX_NAMES_SHOWN = 4;

  enum Show {
    COEFFICIENTS,
    CV,
    BOTH
  }

  private final Terminal terminal;

  @Mixin private SavedFitOptions saved = new SavedFitOptions();

  @Option(
      names = "--show",
      order = 1,
      paramLabel = "coefficients|cv|both",
      description = "What to draw (default: both for a fit with folds, else coefficients).")
  private @Nullable Show show;

  @Option(
      names = "--against",
      order = 2,
      paramLabel = "lambda|l1-norm",
      description = "The horizontal axis (default: lambda, on a log scale).")
  private PathPlot.@Nullable XAxis against;

  @Option(
      names = "--scale",
      order = 3,
      paramLabel = "original|normalized",
      description = "The coefficients' scale (default: original; normalized against l1-norm).")
  private @Nullable Scale scale;

  @Option(
      names = "--group",
      order = 12,
      paramLabel = "VALUE",
      description = "Only this group; several fields' values are joined by '/'.")
  private @Nullable String group;

  @Option(names = "--title", order = 20, paramLabel = "TEXT", description = "The heading.")
  private @Nullable String title;

  @Option(
      names = "--output",
      order = 21,
      paramLabel = "FILE.svg",
      description = "Write the picture here, not to stdout.")
  private @Nullable Path output;

  PlotCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    if (output != null && !Set.of("svg", "").contains(new AtomicFile(output).extension())) {
      throw CommandException.usage(
          "--output " + output + ": plot writes SVG; end the name in .svg");
    }
    AtomicFile file =
        output == null ? null : FitOutput.destination("--output", output, List.of(saved.file()));
    Map<List<Object>, NavigableMap<Long, PathRecord>> series = new HashMap<>();
    WholeFit whole = singleFit(saved.fits(each -> addDate(drawn(each), series), terminal::warn));
    PathRecord fit = drawn(whole);
    NavigableMap<Long, PathRecord> dates = series.get(SavedFits.seriesKey(fit));
    String svg;
    if (dates == null || saved.hasAsOf() || show != null || against != null) {
      RegressionPath path = saved.path(fit);
      svg = plot(path).svg(path, heading(fit, true));
    } else {
      svg = overTime(dates.values()).svg(heading(fit, false));
    }
    if (file == null) {
      terminal.printExactly(svg);
    } else {
      file.writeText(svg);
    }
  }

  /** The class that {@code --target} names, or else all classes in one. */
  private PathRecord drawn(WholeFit fit) {
    return Stream.concat(Stream.of(fit.joined()), fit.records().stream())
        .filter(record -> saved.wants(fit, record))
        .findFirst()
        .orElse(fit.joined());
  }

  private void addDate(PathRecord fit, Map<List<Object>, NavigableMap<Long, PathRecord>> series) {
    if (fit.getAsOf() != null) {
      saved.path(fit); // Throws if the record is inconsistent.
      series
          .computeIfAbsent(SavedFits.seriesKey(fit), unused -> new TreeMap<>())
          .put(fit.getAsOf(), PathRecords.selectedOnly(fit));
    }
  }

  private String heading(PathRecord fit, boolean dated) {
    return title != null
        ? title
        : "%s by %s%s%s"
            .formatted(
                FitReport.name(fit),
                fit.getMethod(),
                fit.getHalfLife() == null ? "" : ", half-life " + fit.getHalfLife(),
                dated && fit.getAsOf() != null ? ", as of " + Timeline.text(fit.getAsOf()) : "");
  }

  private TimePlot overTime(Collection<PathRecord> fits) {
    Scale chosen = scale == null ? Scale.ORIGINAL : scale;
    fits.forEach(fit -> requireFeatureLengths(saved.path(fit), chosen));
    return TimePlot.of(fits, chosen);
  }

  private WholeFit singleFit(List<WholeFit> all) {
    List<WholeFit> fits =
        saved.filter(all, "group", group, f -> String.join("/", f.getGroup().values()));
    if (fits.size() > 1) {
      List<String> names =
          fits.stream().limit(MAX_NAMES_SHOWN).map(WholeFit::joined).map(FitReport::name).toList();
      throw CommandException.usage(
          "%s has %s fits (%s%s); choose one with --model, --group or --target"
              .formatted(
                  saved.file(),
                  fits.size(),
                  String.join(", ", names),
                  fits.size() > MAX_NAMES_SHOWN ? ", ..." : ""));
    }
    WholeFit fit = fits.get(0);
    if (!saved.wants(fit, drawn(fit))) {
      throw CommandException.usage(
          "--target: " + FitReport.name(fit.joined()) + " has no such class");
    }
    return fit;
  }

  private PathPlot plot(RegressionPath path) {
    boolean validated = path.points().stream().anyMatch(point -> point.cvError().isPresent());
    Show shown = show != null ? show : validated ? Show.BOTH : Show.COEFFICIENTS;
    if (shown != Show.COEFFICIENTS && !validated) {
      throw CommandException.usage(
          saved.file() + " has no cross-validation curve to show; fit with --folds");
    }
    PathPlot.XAxis axis = against == null ? PathPlot.XAxis.LAMBDA : against;
    Scale defaultScale = axis == PathPlot.XAxis.LAMBDA ? Scale.ORIGINAL : Scale.NORMALIZED;
    Scale chosen = scale == null ? defaultScale : scale;
    requireFeatureLengths(path, chosen);
    return new PathPlot(shown != Show.CV, shown != Show.COEFFICIENTS, axis, chosen);
  }

  private void requireFeatureLengths(RegressionPath path, Scale chosen) {
    if (chosen == Scale.NORMALIZED && path.featureLengths().length < path.features().size()) {
      throw CommandException.usage(
          saved.file() + " has no feature lengths to normalise with; use --scale original");
    }
  }
}
