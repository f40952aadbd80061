package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.cli.options.PointOptions.Equation;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.LinearModel;
import io.gramstream.internal.features.predict.Predictor;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Predicts one target of one model, with the fit of each row's group. */
final class Scorer {
  private final List<String> groupFields;
  private final Map<List<String>, LinearModel> modelsByGroup = new HashMap<>();
  private final Map<FeatureSpec, Predictor> predictors = new HashMap<>();
  private final Family family;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<String> unseen = new ArrayList<>();
  private boolean knowsLevels;
  private double value;

  /**
   * Registers the fields that the fits read with the event.
   *
   * @param fits of one model and target
   * @param equations chooses the point of each fit
   * @param link whether to give the linear predictor instead of the mean
   */
  Scorer(
      List<PathRecord> fits, Function<PathRecord, Equation> equations, boolean link, Event event) {
    family = link ? Family.GAUSSIAN : family(fits.get(0));
    groupFields = List.copyOf(fits.get(0).getGroup().keySet());

    for (PathRecord fit : fits) {
      if (!fit.getGroup().keySet().equals(Set.copyOf(groupFields))) {
        throw CommandException.failed(
            "the fits of " + quote(fit.getModel()) + " are grouped by different fields");
      }
      Equation equation = equations.apply(fit);
      String text = fit.getFormula() == null ? plainFormula(fit, equation) : fit.getFormula();
      FeatureSpec features = featureSpec(text, fit);
      predictors.computeIfAbsent(features, unused -> new Predictor(features, event));
      modelsByGroup.put(
          groupFields.stream().map(field -> fit.getGroup().getOrDefault(field, "")).toList(),
          new LinearModel(
              features, equation.intercept(), equation.coefficients(), LevelExtensions.of(fit)));
    }
  }

  /** The model's {@code group_by} fields. */
  List<String> groupFields() {
    return groupFields;
  }

  /** Scores the row that is in the event, given its text in each of {@link #groupFields}. */
  RowOutcome score(List<String> cells) {
    List<String> group = cells.stream().map(FactorLevels::canonical).toList();
    LinearModel model = modelsByGroup.get(group);
    if (model == null) {
      return RowOutcome.skipped("there is no fit for the group " + quote(String.join("/", group)));
    }
    Predictor predictor = Objects.requireNonNull(predictors.get(model.featureSpec()));
    unseen.clear();
    knowsLevels = model.knowsLevels();
    RowOutcome outcome = predictor.predict(model, family, unseen::add);
    value = predictor.value();
    if (!predictor.notes().isEmpty()) {
      notes.addAll(predictor.notes());
    }
    return outcome;
  }

  /** Doubts about the rows so far, a sentence each. */
  Set<String> notes() {
    return notes;
  }

  /** The prediction for the row that was last scored with success. */
  double value() {
    return value;
  }

  /** That row's levels which its fit lacks, named as features. */
  List<String> unseenLevels() {
    return unseen;
  }

  /** Whether that fit lists all its levels. If not, one that it lacks may be one at 0. */
  boolean knowsLevels() {
    return knowsLevels;
  }

  /** A fit of bare cross-products has no formula: each of its features is a column. */
  private static String plainFormula(PathRecord fit, Equation equation) {
    return equation.coefficients().keySet().stream()
        .map(feature -> " + `" + feature + "`")
        .collect(Collectors.joining("", "`" + fit.getTarget() + "` ~ 1", ""));
  }

  private static Family family(PathRecord fit) {
    try {
      return Family.named(fit.getFamily());
    } catch (IllegalArgumentException e) {
      throw CommandException.failed("the fit's family " + quote(fit.getFamily()) + " is unknown");
    }
  }

  private static FeatureSpec featureSpec(String text, PathRecord fit) {
    try {
      return FeatureSpec.of(text, fit.getOffset(), fit.getMissing());
    } catch (FormulaException e) {
      throw CommandException.failed("the fit's formula cannot be read: " + e.getMessage());
    }
  }
}
