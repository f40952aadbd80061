package io.gramstream.internal.features.predict;

import io.gramstream.family.Family;
import io.gramstream.internal.features.encoding.FeatureEncoder;
import io.gramstream.internal.features.encoding.SparseSink;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Atom;
import io.gramstream.internal.features.formula.FeatureNames;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Term;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Scores the current {@link Event} with a fit. Targets and weights are not read, and a level
 * without a coefficient counts as 0. Not thread-safe.
 */
public final class Predictor {
  private final FieldReader reader;
  private final FeatureEncoder features;
  private final SparseSink sparse = this::addSparse;
  private final double[] dense;
  private final int firstFeature;
  private final FeatureNames names;

  /** By term, the text before, between and after the parts in a column's name. */
  private final String[][] templates;

  private final StringBuilder name = new StringBuilder();
  private final boolean[] hasLevels;

  /** By the name of each reference level, whether the event has it. */
  private final Map<String, BooleanSupplier> references = new HashMap<>();

  /** Set only while unseen levels are collected. */
  private @Nullable Consumer<String> unseen;

  /** Set only during a prediction, so that a thread-local predictor keeps no fit alive. */
  private @Nullable LinearModel current;

  private double sparseSum;
  private double value;

  /** Registers the spec's fields in the event. It serves every fit that has this spec. */
  public Predictor(FeatureSpec spec, Event event) {
    reader = new FieldReader(event);
    features = new FeatureEncoder(spec.rowSpec(), reader);
    Formula formula = spec.rowSpec().formula();
    dense = new double[formula.denseWidth()];
    names = formula.featureNames();
    templates = formula.terms().stream().map(Term::nameTemplate).toArray(String[][]::new);
    firstFeature = spec.targets().size();
    hasLevels = new boolean[templates.length];
    for (int t = 0; t < hasLevels.length; t++) {
      hasLevels[t] = FeatureSpec.hasLevels(formula.terms().get(t));
      formula.terms().get(t).atoms().forEach(this::bindReference);
    }
  }

  private void bindReference(Atom atom) {
    if (atom instanceof Atom.Factor factor && factor.reference() != null) {
      Supplier<@Nullable String> text = factor.value().bindText(reader);
      references.put(
          KnownLevels.referenceName(factor),
          () -> {
            String level = text.get();
            return level != null && FactorLevels.canonical(level).equals(factor.reference());
          });
    }
  }

  /**
   * Predicts, and passes on the name of each level or combination of levels that the event has and
   * the model lacks.
   */
  public RowOutcome predict(LinearModel model, Family family, Consumer<String> unseenLevels) {
    unseen = unseenLevels;
    RowOutcome outcome = predict(model, family);
    unseen = null;
    for (String reference : model.absentReferences()) {
      if (references.getOrDefault(reference, () -> false).getAsBoolean()) {
        unseenLevels.accept(reference);
      }
    }
    return outcome;
  }

  /** Predicts the mean. With the gaussian family, that is any model's linear predictor. */
  public RowOutcome predict(LinearModel model, Family family) {
    current = model;
    sparseSum = 0;
    reader.begin();
    double offset = features.encode(dense, sparse);
    current = null;
    RowOutcome outcome = reader.outcome();
    if (!outcome.isAccepted()) {
      return outcome;
    }
    value = family.mean(model.denseDotProduct(dense, firstFeature) + sparseSum + offset);
    if (family == Family.COX && (value == 0 || Double.isInfinite(value))) {
      // With no intercept, a feature far from 0, such as a year, is enough.
      return RowOutcome.rejected(
          "the relative hazard is out of range; ask for the link, or centre the features");
    }
    return Double.isFinite(value) ? outcome : RowOutcome.rejected("the prediction is not finite");
  }

  /** Fills {@code links} with the linear predictor of each class of a multinomial fit. */
  public RowOutcome links(List<LinearModel> classes, double[] links) {
    for (int k = 0; k < links.length; k++) {
      RowOutcome outcome = predict(classes.get(k), Family.GAUSSIAN);
      if (!outcome.isAccepted()) {
        return outcome;
      }
      links[k] = value;
    }
    return RowOutcome.ACCEPTED;
  }

  /** Doubts about the event that was last given, a sentence each. */
  public List<String> notes() {
    return reader.notes();
  }

  /** The prediction for the event last accepted. */
  public double value() {
    return value;
  }

  /** Adds a sparse column times its coefficient, which is looked up without allocation. */
  private void addSparse(int term, String[] parts, double x) {
    String[] template = templates[term];
    name.setLength(0);
    for (int a = 0; a < parts.length; a++) {
      name.append(template[a]).append(parts[a]);
    }
    LinearModel fit = Objects.requireNonNull(current);
    double coefficient = fit.coefficient(name.append(template[parts.length]));
    if (coefficient == 0
        && unseen != null
        && hasLevels[term]
        && x != 0
        && !fit.has(name)
        && !(fit.hasTags() && fit.has(names.tag(term, List.of(parts)) + name))) {
      unseen.accept(name.toString());
    }
    if (coefficient == 0 && fit.hasTags()) {
      coefficient = fit.coefficient(name.insert(0, names.tag(term, List.of(parts))));
    }
    sparseSum += coefficient * x;
  }
}
