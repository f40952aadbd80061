package io.gramstream.internal.features.formula;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReference;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.TimeSettings;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parsed model formula, and the layout of its rows: the targets, then the dense columns (which
 * every row fills), then the row's sparse columns.
 */
public final class Formula {
  static final int MAX_DENSE_COLUMNS = 1_000_000;

  private final @Nullable DotFormula dot;
  private final List<Expression> targets;
  private final List<Term> terms;
  private final List<Expression> offsets;
  private final List<Expression> strata;
  private final boolean intercept;
  private final List<FeatureKey> denseColumns;
  private final FeatureNames featureNames;

  Formula(
      List<Expression> targets,
      List<Term> terms,
      List<Expression> offsets,
      List<Expression> strata,
      boolean intercept,
      @Nullable DotFormula dot) {
    this.targets = List.copyOf(targets);
    // The baseline hazard takes the place of an intercept.
    this.intercept = intercept && survivalTime().isEmpty();
    if (terms.isEmpty() && !this.intercept && dot == null) {
      throw new FormulaException("there is no term and no intercept, so nothing to fit");
    }
    Set<Term> present = new HashSet<>(terms);
    for (Expression target : targets.stream().flatMap(Formula::outcomes).toList()) {
      if (present.contains(new Term(List.of(new Atom.Numeric(target))))) {
        throw new FormulaException(quote(target.label()) + " is on both sides of ~");
      }
    }
    this.terms = List.copyOf(terms);
    this.offsets = offsets;
    this.strata = strata;
    this.dot = dot;
    List<FeatureKey> dense = new ArrayList<>();
    for (int t = 0; t < terms.size(); t++) {
      if (dense.size() + terms.get(t).denseCount() > MAX_DENSE_COLUMNS) {
        throw new FormulaException("there are more than " + MAX_DENSE_COLUMNS + " features");
      }
      for (List<String> parts : terms.get(t).denseParts()) {
        dense.add(new FeatureKey(t, parts));
      }
    }
    denseColumns = List.copyOf(dense);
    featureNames = new FeatureNames(this.terms);
  }

  /** The parts of a target that cannot also be terms. */
  private static Stream<Expression> outcomes(Expression target) {
    return target instanceof SurvivalTime time
        ? Stream.of(time.stop(), time.event())
        : Stream.of(withoutClasses(target));
  }

  private static Expression withoutClasses(Expression target) {
    return target instanceof StatedClasses stated ? stated.value() : target;
  }

  /**
   * Parses a formula.
   *
   * @throws FormulaException if it is invalid
   */
  public static Formula parse(String text) {
    return parse(text, TimeSettings.DEFAULT);
  }

  /** The same, for a model with a {@code time_unit} or {@code time_zone}. */
  public static Formula parse(String text, TimeSettings times) {
    return new FormulaParser(text, times, List.of()).formula();
  }

  /** This formula with one more term {@code offset(x)}. */
  Formula withOffset(Expression offset) {

    List<Expression> all = Stream.concat(offsets.stream(), Stream.of(offset)).toList();
    return new Formula(targets, terms, all, strata, intercept, dot);
  }

  /** This formula, which has one target and no dot, with that target's classes stated as these. */
  public Formula withClasses(List<String> classes) {
    Expression target = new StatedClasses(withoutClasses(targets.get(0)), List.copyOf(classes));
    return new Formula(List.of(target), terms, offsets, strata, intercept, dot);
  }

  /** The classes of a target that is written {@code classes(x, [...])}; else empty. */
  public List<String> classes() {
    return target(StatedClasses.class).map(StatedClasses::classes).orElse(List.of());
  }

  /** The arguments of its {@code strata} terms. */
  public List<Expression> strata() {
    return strata;
  }

  /** The arguments of its {@code offset} terms. */
  public List<Expression> offsets() {
    return offsets;
  }

  /** Present while the formula has a {@code .}, which must be expanded before encoding. */
  public Optional<DotFormula> dot() {
    return Optional.ofNullable(dot);
  }

  public List<String> targetNames() {
    return targets.stream().map(Expression::label).toList();
  }

  public boolean hasIntercept() {
    return intercept;
  }

  /** The columns that follow the targets in the dense part of every row. */
  public List<FeatureKey> denseColumns() {
    return denseColumns;
  }

  /** The length of a row's dense part, targets included. */
  public int denseWidth() {
    return targets.size() + denseColumns.size();
  }

  /** The unique names of a fit's columns. */
  public List<String> columnNames(List<FeatureKey> columns) {
    return featureNames.of(columns);
  }

  /** Looks up a column among a fit's coefficients; 0 if it has none. */
  public ToDoubleFunction<FeatureKey> coefficientLookup(Map<String, Double> coefficients) {
    return featureNames.coefficientLookup(coefficients, denseColumns);
  }

  /** The linear predictor of an encoded row, less its offset. */
  public ToDoubleFunction<Row> linearPredictor(double intercept, Map<String, Double> coefficients) {
    ToDoubleFunction<FeatureKey> coefficient = coefficientLookup(coefficients);
    double[] dense = denseColumns.stream().mapToDouble(coefficient).toArray();
    return row -> {
      int first = row.dense().length - dense.length;
      double sum = intercept;
      for (int j = 0; j < dense.length; j++) {
        sum += dense[j] * row.dense()[first + j];
      }
      for (int i = 0; i < row.sparse().size(); i++) {
        if (row.sparse().key(i).isFeature()) {
          sum += coefficient.applyAsDouble(row.sparse().key(i)) * row.sparse().value(i);
        }
      }
      return sum;
    };
  }

  /** For each column, the names by which {@code fit} keys can refer to its term. */
  public List<List<String>> termNames(List<FeatureKey> columns) {
    List<String> texts = terms.stream().map(term -> term.text(Notation.NAME)).toList();
    Set<String> taken = new HashSet<>(texts);
    List<List<String>> names = new ArrayList<>(terms.size());
    for (int t = 0; t < terms.size(); t++) {
      String alias = terms.get(t).alias();
      names.add(taken.contains(alias) ? List.of(texts.get(t)) : List.of(texts.get(t), alias));
    }
    return columns.stream().map(column -> names.get(column.term())).toList();
  }

  public FeatureNames featureNames() {
    return featureNames;
  }

  /** The target that is written {@code cbind(successes, failures)}, if there is one. */
  public Optional<BinomialCounts> counts() {
    return target(BinomialCounts.class);
  }

  /** The target that is written {@code Surv(...)}, if there is one. */
  public Optional<SurvivalTime> survivalTime() {
    return target(SurvivalTime.class);
  }

  private <T> Optional<T> target(Class<T> kind) {
    return targets.stream().filter(kind::isInstance).map(kind::cast).findFirst();
  }

  /**
   * Whether the targets, or the event of a survival time, are bare fields, with no function
   * applied.
   */
  public boolean hasPlainTargets() {
    return targets.stream()
        .map(target -> target instanceof SurvivalTime time ? time.event() : target)
        .allMatch(FieldReference.class::isInstance);
  }

  public List<Expression> targets() {
    return targets;
  }

  public List<Term> terms() {
    return terms;
  }

  /** The formula with every term expanded. It parses to the same formula. */
  @Override
  public String toString() {
    if (dot != null) {
      return dot.formula();
    }
    String left =
        targets.stream().map(t -> t.text(Notation.FORMULA)).collect(Collectors.joining(" + "));
    String right =
        terms.stream().map(t -> t.text(Notation.FORMULA)).collect(Collectors.joining(" + "));
    String known =
        offsets.stream()
            .map(o -> " + offset(" + o.text(Notation.FORMULA) + ")")
            .collect(Collectors.joining());
    String stratified =
        strata.isEmpty()
            ? ""
            : strata.stream()
                .map(s -> s.text(Notation.FORMULA))
                .collect(Collectors.joining(",", " + strata(", ")"));
    String origin = intercept || survivalTime().isPresent() ? "" : " - 1";
    return left + " ~ " + (terms.isEmpty() ? "1" : right) + stratified + known + origin;
  }

  /** A field's name in formula syntax: in backticks, unless it is an identifier. */
  public static String escape(String field) {
    return Tokenizer.escape(field);
  }
}
