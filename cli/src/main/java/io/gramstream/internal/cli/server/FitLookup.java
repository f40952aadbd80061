package io.gramstream.internal.cli.server;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static org.apache.kafka.common.resource.ResourceType.GROUP;

import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.cli.server.view.FitIndex;
import io.gramstream.internal.cli.server.view.FitSummary;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.text.Spelling;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the model and the fit that an HTTP request names. */
record FitLookup(ApplicationView view) {
  private static final String GROUP = "group.";

  ModelConfig model(Context http) {
    return generation(http).model();
  }

  Generation generation(Context http) {
    String name = http.pathParam("name");
    List<Generation> models = view.models();
    List<String> names = models.stream().map(each -> each.model().name()).toList();
    if (!names.contains(name)) {
      throw new NotFoundResponse(
          "there is no model " + quote(name) + Spelling.suggest(name, names));
    }
    return models.get(names.indexOf(name));
  }

  /** The record of {@code ?target=T&group.FIELD=VALUE}, which for classes is that of one. */
  FitSummary fit(Context http) {
    ModelConfig model = model(http);
    allowOnly(http, parameters(model, List.of("target")));
    List<String> targets = targets(http, model);
    if (targets.size() > 1) {
      throw new BadRequestResponse("choose a target: " + String.join(", ", targets));
    }
    FitSummary fit = fit(model, group(http, model), targets.get(0));
    if (fit.classes().isEmpty()) {
      return fit;
    }
    String level = level(http, model);
    if (level == null) {
      throw new BadRequestResponse(
          "choose a class as the target: "
              + fit.classes().values().stream()
                  .map(FitSummary::target)
                  .collect(Collectors.joining(", ")));
    }
    return ofClass(fit, level);
  }

  /** The class that {@code ?target} names, as in {@code species=Adelie}, if it does. */
  static @Nullable String level(Context http, ModelConfig model) {
    String target = Objects.requireNonNullElse(http.queryParam("target"), "");
    String prefix = RowAttributes.classTarget(FitIndex.targets(model).get(0), "");
    return FitIndex.isMultinomial(model) && target.startsWith(prefix)
        ? target.substring(prefix.length())
        : null;
  }

  static FitSummary ofClass(FitSummary fit, String level) {
    FitSummary ofClass = fit.classes().get(level);
    if (ofClass == null) {
      throw new NotFoundResponse(
          "the fit has no class "
              + quote(level)
              + Spelling.suggest(level, List.copyOf(fit.classes().keySet())));
    }
    return ofClass;
  }

  /** These parameters, and those that choose a group of the model. */
  static List<String> parameters(ModelConfig model, List<String> others) {
    return Stream.concat(others.stream(), FitIndex.groupFields(model).stream().map(GROUP::concat))
        .toList();
  }

  /** The values of {@code ?group.FIELD=VALUE}. */
  static List<String> group(Context http, ModelConfig model) {
    List<String> group = new ArrayList<>();
    for (String field : FitIndex.groupFields(model)) {
      String value = http.queryParam(GROUP + field);
      if (value == null) {
        throw new BadRequestResponse("choose a group with " + quote(GROUP + field));
      }
      group.add(FactorLevels.canonical(value.strip()));
    }
    return group;
  }

  FitSummary fit(ModelConfig model, List<String> group, String target) {
    requireFitsLoaded();
    FitSummary fit = view.fitIndex().find(model, group, target);
    if (fit == null) {
      throw new NotFoundResponse(
          "model "
              + quote(model.name())
              + " has no fit"
              + (group.isEmpty() ? " yet" : " for the group " + quote(String.join("/", group))));
    }
    return fit;
  }

  /** Answers 503 until the index has caught up, since its fits may be stale. */
  void requireFitsLoaded() {
    if (!view.fitsLoaded()) {
      throw new ServiceUnavailableResponse("the published fits are still being read");
    }
  }

  /** The target that {@code ?target} names, or else all of them. */
  static List<String> targets(Context http, ModelConfig model) {
    List<String> all = FitIndex.targets(model);
    String target = level(http, model) == null ? http.queryParam("target") : null;
    if (target != null && !all.contains(target)) {
      throw new NotFoundResponse(
          "the model has no target " + quote(target) + Spelling.suggest(target, all));
    }
    return target == null ? all : List.of(target);
  }

  static void allowOnly(Context http, List<String> names) {
    for (String name : http.queryParamMap().keySet()) {
      if (!names.contains(name)) {
        throw new BadRequestResponse(
            "unknown parameter " + quote(name) + Spelling.suggest(name, names));
      }
    }
  }

  /** The 404 for a fit that has expired since it was looked up in the index. */
  static NotFoundResponse expired() {
    return new NotFoundResponse("the fit is no longer on its topic");
  }
}
