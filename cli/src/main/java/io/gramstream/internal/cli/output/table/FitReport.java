package io.gramstream.internal.cli.output.table;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** The printed report of one fit. */
public final class FitReport {
  private static final int DIGITS = 6;

  private FitReport() {}

  /** Model, group values and target, as in the fit's key. */
  public static String name(PathRecord fit) {
    StringJoiner name = new StringJoiner("/").add(fit.getModel());
    fit.getGroup().values().forEach(name::add);
    return name.add(fit.getTarget()).toString();
  }

  public static Point selected(PathRecord fit) {
    return fit.getPath().get(fit.getSelected());
  }

  public static List<String> warnings(PathRecord fit) {
    return fit.getWarnings().stream().map(warning -> name(fit) + ": " + warning).toList();
  }

  /** The title, the path unless it is one unpenalised point, and the selected coefficients. */
  public static List<String> lines(WholeFit whole) {
    PathRecord fit = whole.joined();
    List<String> lines = new ArrayList<>(List.of(title(whole), ""));
    boolean unpenalised = List.of("ols", "newton", "bfgs").contains(fit.getMethod());
    if (!unpenalised) {
      lines.addAll(new PathTable(fit).lines());
      lines.add("");
    }
    lines.addAll(CoefficientTable.lines(whole));
    Double variance = fit.getSigmaSquared();
    Point point = selected(fit);
    String degrees = NumberFormats.count(fit.getRows() - (long) point.getDf(), "degree");
    String explained = NumberFormats.percent(point.getDevianceExplained());
    if (unpenalised && !isGaussian(fit)) {
      lines.add("");
      lines.add(
          "deviance %s %s; %s explained; %s"
              .formatted(
                  NumberFormats.optional(point.getDeviance(), DIGITS),
                  hasResiduals(fit)
                      ? "on " + degrees + " of freedom"
                      : "with " + NumberFormats.count((long) point.getDf(), "parameter"),
                  explained,
                  NumberFormats.count(point.getIterations(), "iteration")));
    } else if (unpenalised && variance != null) {
      lines.add("");
      lines.add(
          "residual standard error %s on %s of freedom; %s explained"
              .formatted(
                  NumberFormats.significant(Math.sqrt(variance), DIGITS), degrees, explained));
    }
    return lines;
  }

  public static String title(WholeFit whole) {
    PathRecord fit = whole.joined();
    int classes = whole.classes().size();
    return "%s: %s%s%s, %s by %s%s%s"
        .formatted(
            name(fit),
            fit.getRows() == 0 ? "" : NumberFormats.count(fit.getRows(), "row") + ", ",
            classes == 0 ? "" : classes + (classes == 1 ? " class, " : " classes, "),
            NumberFormats.count(whole.records().get(0).getFeatures().size(), "feature"),
            NumberFormats.count(fit.getPath().size(), "point"),
            fit.getMethod(),
            isGaussian(fit) ? "" : " (" + family(fit) + (fit.getExact() ? ")" : ", approximate)"),
            fit.getHalfLife() == null ? "" : ", half-life " + fit.getHalfLife());
  }

  private static String family(PathRecord fit) {
    JsonNode power = FitExtensions.get(fit.getExtensions(), FitExtensions.POWER);
    return fit.getFamily() + (power.isNumber() ? ", power " + power : "");
  }

  /** Whether each row has one residual, so that the rows less the parameters mean something. */
  private static boolean hasResiduals(PathRecord fit) {
    return !List.of("multinomial", "cox").contains(fit.getFamily());
  }

  private static boolean isGaussian(PathRecord fit) {
    return fit.getFamily().equals("gaussian");
  }
}
