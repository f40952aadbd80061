package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.options.FailureHandler;
import io.gramstream.internal.cli.output.table.FitReport;
import io.gramstream.internal.cli.terminal.CommandException;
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
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.ExitCode;

/** {@code backfit --verify}: checks published fits against their events, and gives the verdicts. */
public final class VerifyRun {
  private final ClusterAdmin cluster;
  private final ModelFile file;
  private final double tolerance;
  private final boolean json;
  private final Terminal terminal;
  private int status;

  public VerifyRun(
      ClusterAdmin cluster, ModelFile file, double tolerance, boolean json, Terminal terminal) {
    this.cluster = cluster;
    this.file = file;
    this.tolerance = tolerance;
    this.json = json;
    this.terminal = terminal;
  }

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
    try (TopicFormats formats = TopicFormats.forReading(file)) {
      for (ModelConfig model : models) {
        List<PathRecord> own = byModel.get(model.name());
        String lack = source + " has no fit of " + quote(model.name());
        if (own != null) {
          check(new FitVerifier(cluster, file.application(), model, own), model, formats);
        } else if (named || none) {
          status = new FailureHandler(terminal).report(CommandException.failed(lack));
        } else {
          terminal.warn(lack);
        }
      }
    }
    return status;
  }

  private void check(FitVerifier verification, ModelConfig model, TopicFormats formats) {
    long offsets = verification.stretches().stream().mapToLong(OffsetRange::length).sum();
    List<VerificationResult> verdicts = new ArrayList<>();
    try (Progress progress = terminal.progress("verifying " + model.name(), offsets, "offsets")) {
      verification.run(formats.decoders(), progress::advance, verdicts::add);
    }
    for (VerificationResult verdict : verdicts) {
      FitDifference difference = verdict.difference();
      boolean agrees = difference != null && difference.size() <= tolerance;
      boolean approximate =
          !verdict.published().getExact()
              && difference != null
              && Double.isFinite(difference.size());
      status = agrees || approximate ? status : ExitCode.SOFTWARE;
      String word =
          agrees
              ? "agrees"
              : approximate ? "approximate" : difference == null ? "unverifiable" : "differs";
      if (json) {
        terminal.printJson(json(verdict, word));
      } else {
        terminal.print(lines(verdict, word));
      }
    }
  }

  private static List<String> lines(VerificationResult verdict, String word) {
    PathRecord fit = verdict.published();
    FitDifference difference = verdict.difference();
    String line =
        "%s, version %s, %s: %s"
            .formatted(
                FitReport.name(fit),
                fit.getVersion(),
                NumberFormats.count(fit.getRows(), "row"),
                word);
    if (difference != null && Double.isFinite(difference.size())) {
      line += "; the largest difference is " + NumberFormats.significant(difference.size(), 2);
    }
    List<String> lines = new ArrayList<>(List.of(line));
    if (difference != null && difference.size() != 0) {
      lines.add("  " + difference.place());
    }
    verdict.notes().forEach(note -> lines.add("  " + note));
    return lines;
  }

  private static String json(VerificationResult verdict, String word) {
    PathRecord fit = verdict.published();
    FitDifference difference = verdict.difference();
    ObjectNode line = JsonNodeFactory.instance.objectNode().put("model", fit.getModel());
    fit.getGroup().forEach(line.putObject("group")::put);
    line.put("target", fit.getTarget()).put("version", fit.getVersion());
    line.put("rows", fit.getRows()).put("verdict", word);
    Optional<FitDifference> found = Optional.ofNullable(difference);
    line.put("difference", found.map(FitDifference::size).filter(Double::isFinite).orElse(null));
    line.put("at", found.map(FitDifference::place).filter(place -> !place.isEmpty()).orElse(null));
    verdict.notes().forEach(line.putArray("notes")::add);
    return line.toString();
  }
}
