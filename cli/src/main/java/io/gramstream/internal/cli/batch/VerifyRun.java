package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Progress;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.TopicFormats;
import io.gramstream.internal.history.replay.OffsetRange;
import io.gramstream.internal.history.verify.FitDifference;
import io.gramstream.internal.history.verify.FitVerifier;
import io.gramstream.internal.history.verify.VerificationResult;
import io.gramstream.internal.streams.admin.ClusterAdmin;
import io.gramstream.internal.streams.admin.RunningModels;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.ExitCode;

/** {@code backfit --verify}: recomputes published fits from their events, and prints verdicts. */
public record VerifyRun(
    ClusterAdmin cluster, ModelFile file, double tolerance, boolean json, Terminal terminal) {

  /**
   * Checks the models' fits, and returns the exit status.
   *
   * @param source where the fits are from, for messages
   * @param named whether the user has named the models, so that each must have a fit
   */
  public int run(List<ModelConfig> models, List<PathRecord> fits, String source, boolean named) {
    Map<String, List<PathRecord>> byModel =
        fits.stream().collect(Collectors.groupingBy(PathRecord::getModel));
    boolean none = models.stream().noneMatch(model -> byModel.containsKey(model.name()));
    boolean passed = true;
    try (TopicFormats formats = TopicFormats.forReading(file)) {
      for (ModelConfig model : RunningModels.identify(cluster, file.application(), models)) {
        List<PathRecord> modelFits = byModel.get(model.name());
        String missing = source + " has no fit of " + quote(model.name());
        if (modelFits != null) {
          passed &= check(model, modelFits, formats);
        } else if (named || none) {
          terminal.error(missing);
          passed = false;
        } else {
          terminal.warn(missing);
        }
      }
    }
    return passed ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  /** Prints a verdict on each fit, and returns whether all pass. */
  private boolean check(ModelConfig model, List<PathRecord> fits, TopicFormats formats) {
    FitVerifier verifier = new FitVerifier(cluster, file.application(), model, fits);
    long offsets = verifier.ranges().stream().mapToLong(OffsetRange::length).sum();
    List<VerificationResult> results = new ArrayList<>();
    try (Progress progress = terminal.progress("verifying " + model.name(), offsets, "offsets")) {
      verifier.run(formats.decoders(), progress::advance, results::add);
    }
    boolean passed = true;
    for (VerificationResult result : results) {
      FitDifference difference = result.difference();
      boolean agrees = difference != null && difference.size() <= tolerance;
      boolean approximate =
          !result.published().getExact()
              && difference != null
              && Double.isFinite(difference.size());
      passed &= agrees || approximate;
      String verdict =
          agrees
              ? "agrees"
              : approximate ? "approximate" : difference == null ? "unverifiable" : "differs";
      if (json) {
        terminal.printJson(toJson(result, verdict));
      } else {
        terminal.print(lines(result, verdict));
      }
    }
    return passed;
  }

  private static List<String> lines(VerificationResult result, String verdict) {
    PathRecord fit = result.published();
    FitDifference difference = result.difference();
    String line =
        "%s, version %s, %s: %s"
            .formatted(
                FitReport.name(fit),
                fit.getVersion(),
                NumberFormats.count(fit.getRows(), "row"),
                verdict);
    if (difference != null && Double.isFinite(difference.size())) {
      line += "; the largest difference is " + NumberFormats.significant(difference.size(), 2);
    }
    List<String> lines = new ArrayList<>(List.of(line));
    if (difference != null && difference.size() != 0) {
      lines.add("  " + difference.place());
    }
    result.notes().forEach(note -> lines.add("  " + note));
    return lines;
  }

  private static String toJson(VerificationResult result, String verdict) {
    PathRecord fit = result.published();
    FitDifference difference = result.difference();
    ObjectNode line = JsonNodeFactory.instance.objectNode().put("model", fit.getModel());
    fit.getGroup().forEach(line.putObject("group")::put);
    line.put("target", fit.getTarget()).put("version", fit.getVersion());
    line.put("rows", fit.getRows()).put("verdict", verdict);
    Optional<FitDifference> found = Optional.ofNullable(difference);
    line.put("difference", found.map(FitDifference::size).filter(Double::isFinite).orElse(null));
    line.put("at", found.map(FitDifference::place).filter(place -> !place.isEmpty()).orElse(null));
    result.notes().forEach(line.putArray("notes")::add);
    return line.toString();
  }
}
