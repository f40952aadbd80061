package io.gramstream.internal.features.formula;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.ExpressionParser;
import io.gramstream.internal.features.expression.FieldReference;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.TimeSettings;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Reads a formula by recursive descent.
 *
 * <pre>
 * formula     = target {"+" target} "~" sum
 * sum         = ["-"] summand {("+" | "-") summand}
 * summand     = "0" | "1" | "offset(" expression ")" | strata | crossing
 * strata      = "strata(" expression {"," expression} ")"
 * crossing    = interaction {"*" interaction}
 * interaction = power {":" power}
 * power       = operand ["^" number]
 * operand     = atom | "." | "(" sum ")"
 * </pre>
 */
final class FormulaParser {
  private static final int MAX_TERMS = Formula.MAX_DENSE_COLUMNS;
  private static final int MAX_DEPTH = ExpressionParser.MAX_DEPTH;
  private static final int MAX_PRODUCTS = 100_000;

  private final Tokenizer tokens;
  private final ExpressionParser expressions;
  private final AtomParser atoms;
  private final TimeSettings times;
  private final List<Expression> offsets = new ArrayList<>();
  private final Set<Expression> strata = new LinkedHashSet<>();
  private final String text;
  private final List<Term> dotTerms;
  private boolean intercept = true;
  private boolean hasDot;
  private long products;

  /** A parser for which {@code .} stands for these terms. */
  FormulaParser(String text, TimeSettings times, List<Term> dotTerms) {
    this.times = times;
    this.text = text;
    this.dotTerms = dotTerms;
    tokens = new Tokenizer(text);
    expressions = new ExpressionParser(tokens, times);
    atoms = new AtomParser(tokens, expressions);
  }

  Formula formula() {
    TargetParser left = new TargetParser(tokens, expressions, atoms);
    Set<Expression> targets = new LinkedHashSet<>();
    do {
      int start = tokens.position();
      Expression target = left.target();
      if (!targets.add(target)) {
        throw tokens.error(start, quote(target.label()) + " is a target twice");
      }
    } while (tokens.consume('+'));
    refuseArithmetic("-*/^<>");
    tokens.expect('~');
    List<Term> terms = sum(0);
    if (!tokens.atEnd()) {
      throw tokens.expected("+, -, : or * (an odd name goes in `backticks`)");
    }
    DotFormula unexpanded =
        hasDot && dotTerms.isEmpty() ? new DotFormula(text, times, expressions.fields()) : null;
    return new Formula(
        List.copyOf(targets),
        terms,
        List.copyOf(offsets),
        List.copyOf(strata),
        intercept,
        unexpanded);
  }

  private void strata() {
    do {
      strata.add(expressions.argument());
    } while (tokens.consume(','));
    tokens.expect(')');
    if (tokens.nextIs(':') || tokens.nextIs('*')) {
      throw tokens.error(
          tokens.position(),
          "strata() is a term by itself; for a slope in each stratum, add x:factor(stratum)");
    }
  }

  private void refuseArithmetic(String symbols) {
    if (symbols.chars().anyMatch(symbol -> tokens.nextIs((char) symbol))) {
      throw tokens.error(
          tokens.position(),
          "arithmetic and comparisons go inside I(), as in I(a / b), and an odd name in `backticks`");
    }
  }

  private List<Term> sum(int depth) {
    Map<Set<Atom>, Term> terms = new LinkedHashMap<>();
    boolean adding = !tokens.consume('-');
    do {
      int start = tokens.position();
      if (depth == 0 && tokens.nextIsNumber()) {
        intercept = isOne(tokens.number(), start) == adding;
      } else if (depth == 0 && adding && tokens.consumeCall("offset")) {
        offsets.add(expressions.number(expressions::argument));
        tokens.expect(')');
      } else if (depth == 0 && adding && tokens.consumeCall("strata")) {
        strata();
      } else {
        for (Term term : crossing(depth)) {
          if (adding) {
            terms.putIfAbsent(term.identity(), term);
          } else if (terms.remove(term.identity()) == null && !(hasDot && isColumn(term))) {
            String text = quote(term.text(Notation.NAME));
            throw tokens.error(start, text + " is taken out, but is not among the terms before it");
          }
        }
        if (terms.size() > MAX_TERMS) {
          throw tokens.error(tokens.position(), "there are more than " + MAX_TERMS + " terms");
        }
      }
      refuseArithmetic("/<>");
      adding = tokens.consume('+');
    } while (adding || tokens.consume('-'));
    return List.copyOf(terms.values());
  }

  /** A dot excludes the columns that the formula names, so removing one is no error. */
  private static boolean isColumn(Term term) {
    if (term.atoms().size() > 1) {
      return false;
    }
    Atom atom = term.atoms().get(0);
    return atom instanceof Atom.Factor factor
        ? factor.reference() == null && factor.value() instanceof FieldReference
        : atom instanceof Atom.Numeric numeric && numeric.value() instanceof FieldReference;
  }

  private boolean isOne(String number, int start) {
    if (!number.equals("0") && !number.equals("1")) {
      throw tokens.error(
          start, "the only numbers among terms are 0 and 1 (an odd name goes in `backticks`)");
    }
    return number.equals("1");
  }

  private List<Term> crossing(int depth) {
    List<Term> terms = new ArrayList<>(interaction(depth));
    while (tokens.consume('*')) {
      List<Term> right = interaction(depth);
      List<Term> crossed = products(terms, right);
      terms.addAll(right);
      terms.addAll(crossed);
    }
    return terms;
  }

  private List<Term> interaction(int depth) {
    List<Term> terms = power(depth);
    while (tokens.consume(':')) {
      terms = products(terms, power(depth));
    }
    return terms;
  }

  /** As in R, {@code (a + b + c)^2} is those terms, and the interactions of any two of them. */
  private List<Term> power(int depth) {
    boolean isGroup = tokens.nextIs('(') || tokens.nextIs('.');
    List<Term> base = operand(depth);
    int at = tokens.position();
    if (!tokens.consume('^')) {
      return base;
    }
    if (!isGroup) {
      // R would silently drop the exponent.
      throw tokens.error(at, "^ crosses terms in brackets, as in (a + b)^2; a square is I(x^2)");
    }
    Map<Set<Atom>, Term> terms = new LinkedHashMap<>();
    base.forEach(term -> terms.put(term.identity(), term));
    List<Term> newest = base;
    for (int order = atoms.integer(1, MAX_DEPTH); order > 1; order--) {
      List<Term> crossed = products(newest, base);
      newest = new ArrayList<>();
      for (Term term : crossed) {
        if (terms.putIfAbsent(term.identity(), term) == null) {
          newest.add(term);
        }
      }
    }
    return List.copyOf(terms.values());
  }

  private List<Term> operand(int depth) {
    if (tokens.consume('.')) {
      hasDot = true;
      return dotTerms;
    }
    if (!tokens.consume('(')) {
      return List.of(new Term(List.of(atoms.atom())));
    }
    if (depth == MAX_DEPTH) {
      throw tokens.error(tokens.position(), "brackets are nested more than " + depth + " deep");
    }
    List<Term> terms = sum(depth + 1);
    tokens.expect(')');
    return terms;
  }

  private List<Term> products(List<Term> left, List<Term> right) {
    products += (long) left.size() * right.size();
    if (products > MAX_PRODUCTS) {
      throw tokens.error(tokens.position(), "there are more than " + MAX_PRODUCTS + " products");
    }
    List<Term> terms = left.stream().flatMap(a -> right.stream().map(a::times)).toList();
    if (terms.stream().anyMatch(term -> term.atoms().size() > MAX_DEPTH)) {
      throw tokens.error(tokens.position(), "a term has more than " + MAX_DEPTH + " factors");
    }
    return terms;
  }
}
