package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.cli.options.PointOptions.Equation;
import io.gramstream.internal.cli.output.WholeFit;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.internal.features.predict.KnownLevels;
import io.gramstream.internal.features.predict.LinearModel;
import io.gramstream.internal.features.predict.Predictor;
import io.gramstream.internal.solver.loss.Softmax;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Predicts one target of one model, with the fit of each row's group. */
final class Scorer {
  /**
   * One group's fit.
   *
   * @param models one for each class; just one for other families
   * @param columns for each, its place in {@link #targets}, or -1 if it is not wanted
   */
  private record GroupModel(
      List<LinearModel> models, LinearModel levelModel, List<Integer> columns) {}

  private final List<String> groupFields;
  private final Map<List<String>, GroupModel> modelsByGroup = new HashMap<>();
  private final List<String> targets;
  private final boolean link;
  private final boolean namesClass;
  private final Map<FeatureSpec, Predictor> predictors = new HashMap<>();
  private final Family family;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<String> unseen = new ArrayList<>();
  private boolean knowsLevels;
  private final List<@Nullable Object> values = new ArrayList<>();

  /**
   * Registers the fields that the fits read with the event.
   *
   * @param fits of one model and target
   * @param wanted whether a class of a fit gets a column
   * @param equations chooses the point of each fit
   * @param link whether to give the linear predictor instead of the mean
   */
  Scorer(
      List<WholeFit> fits,
      BiPredicate<WholeFit, PathRecord> wanted,
      Function<WholeFit, List<Equation>> equations,
      boolean link,
      Event event) {
    PathRecord first = fits.get(0).joined();
    this.link = link;
    family = family(first);
    groupFields = List.copyOf(first.getGroup().keySet());
    namesClass = family == Family.MULTINOMIAL && wanted.test(fits.get(0), first);
    targets =
        family == Family.MULTINOMIAL ? classTargets(fits, wanted) : List.of(first.getTarget());
    for (WholeFit whole : fits) {
      PathRecord fit = whole.joined();
      if (!fit.getGroup().keySet().equals(Set.copyOf(groupFields))) {
        throw CommandException.failed(
            "the fits of " + quote(fit.getModel()) + " are grouped by different fields");
      }
      if (family(fit) != family) {
        throw CommandException.failed(
            "the fits of " + quote(fit.getModel()) + " are of different families");
      }
      List<LinearModel> models = new ArrayList<>();
      for (Equation equation : equations.apply(whole)) {
        String text = fit.getFormula() == null ? plainFormula(fit, equation) : fit.getFormula();
        FeatureSpec features = featureSpec(text, fit);
        predictors.computeIfAbsent(features, unused -> new Predictor(features, event));
        KnownLevels levels = LevelExtensions.of(whole.records().get(models.size()));
        models.add(
            new LinearModel(features, equation.intercept(), equation.coefficients(), levels));
      }
      modelsByGroup.put(
          groupFields.stream().map(field -> fit.getGroup().getOrDefault(field, "")).toList(),
          new GroupModel(
              models,
              LinearModel.bestInformed(models),
              whole.records().stream().map(each -> targets.indexOf(each.getTarget())).toList()));
    }
  }

  /** What {@link #values} are of. For classes: the likeliest, then each that any group has. */
  List<String> targets() {
    return targets;
  }

  /** The model's {@code group_by} fields. */
  List<String> groupFields() {
    return groupFields;
  }

  /** Scores the row that is in the event, given its text in each of {@link #groupFields}. */
  RowOutcome score(List<String> cells) {
    List<String> group = cells.stream().map(FactorLevels::canonical).toList();
    GroupModel fit = modelsByGroup.get(group);
    if (fit == null) {
      return RowOutcome.skipped("there is no fit for the group " + quote(String.join("/", group)));
    }
    LinearModel model = fit.levelModel();
    Predictor predictor = Objects.requireNonNull(predictors.get(model.featureSpec()));
    unseen.clear();
    knowsLevels = model.knowsLevels();
    boolean hasClasses = family == Family.MULTINOMIAL;
    RowOutcome outcome =
        predictor.predict(model, link || hasClasses ? Family.GAUSSIAN : family, unseen::add);
    values.clear();
    if (!hasClasses) {
      values.add(predictor.value());
    } else if (outcome.isAccepted()) {
      outcome = scoreClasses(predictor, fit);
    }
    if (!predictor.notes().isEmpty()) {
      notes.addAll(predictor.notes());
    }
    return outcome;
  }

  /** Doubts about the rows so far, a sentence each. */
  Set<String> notes() {
    return notes;
  }

  /** The predictions for the row that was last scored with success. */
  List<@Nullable Object> values() {
    return values;
  }

  /** That row's levels which its fit lacks, named as features. */
  List<String> unseenLevels() {
    return unseen;
  }

  /** Whether that fit lists all its levels. If not, one that it lacks may be one at 0. */
  boolean knowsLevels() {
    return knowsLevels;
  }

  /** A class that the row's group lacks has the probability 0, and no link. */
  private RowOutcome scoreClasses(Predictor predictor, GroupModel fit) {
    double[] links = new double[fit.models().size()];
    RowOutcome outcome = predictor.links(fit.models(), links);
    double[] figures = link ? links : Softmax.probabilities(links);
    targets.forEach(target -> values.add(link ? null : 0.0));
    for (int k = 0; k < links.length; k++) {
      if (fit.columns().get(k) >= 0) {
        values.set(fit.columns().get(k), figures[k]);
      }
    }
    if (namesClass) {
      values.set(0, fit.levelModel().featureSpec().classes().get(Softmax.likeliest(links)));
    }
    return outcome;
  }

  private List<String> classTargets(List<WholeFit> fits, BiPredicate<WholeFit, PathRecord> wanted) {
    Map<String, String> byClass = new TreeMap<>(FactorLevels::compare);
    for (WholeFit fit : fits) {
      for (int k = 0; k < fit.classes().size(); k++) {
        if (wanted.test(fit, fit.records().get(k))) {
          byClass.put(fit.classes().get(k), fit.records().get(k).getTarget());
        }
      }
    }
    List<String> all = new ArrayList<>(byClass.values());
    if (namesClass) {
      all.add(0, fits.get(0).joined().getTarget());
    }
    return all;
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
