package io.gramstream.internal.features.formula;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.Tokenizer;
import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Parses the fields and function calls of a formula. */
final class AtomParser {
  static final int MAX_DEPTH = 20;

  /** Functions that give several columns, and so cannot be a target or an argument. */
  private static final Set<String> MULTI_COLUMN =
      Set.of("factor", "bs", "hash", "vector", "sparse");

  private static final int MAX_KNOTS = 1000;
  private static final int MAX_DEGREE = 10;

  private final Tokenizer tokens;
  private final Set<String> fields = new LinkedHashSet<>();

  AtomParser(Tokenizer tokens) {
    this.tokens = tokens;
  }

  Atom atom() {
    if (tokens.consumeCall("factor")) {
      return closeCall(factor());
    }
    if (tokens.consumeCall("bs")) {
      return closeCall(spline());
    }
    if (tokens.consumeCall("hash")) {
      return closeCall(new HashAtom(field(), count()));
    }
    if (tokens.consumeCall("vector")) {
      return closeCall(new VectorAtom(field(), count()));
    }
    if (tokens.consumeCall("sparse")) {
      return closeCall(new SparseAtom(field()));
    }
    return new Atom.Numeric(expression());
  }

  /** Every field named so far. */
  Set<String> fields() {
    return fields;
  }

  Expression expression() {
    return expression(0);
  }

  private Atom factor() {
    Expression value = expression();
    if (!tokens.consume(',')) {
      return new Atom.Factor(value, null);
    }
    tokens.expectKey("ref");
    int start = tokens.position();
    String level = tokens.literal().strip();
    if (level.isEmpty()) {
      throw tokens.error(start, "a blank is a missing value, and no level");
    }
    return new Atom.Factor(value, FactorLevels.canonical(level));
  }

  private Atom spline() {
    Expression value = expression();
    tokens.expect(',');
    tokens.expectKey("knots");
    List<String> knots = knots();
    if (!tokens.consume(',')) {
      return new SplineAtom(value, knots, null);
    }
    tokens.expectKey("degree");
    return new SplineAtom(value, knots, integer(0, MAX_DEGREE));
  }

  private List<String> knots() {
    int start = tokens.position();
    tokens.expect('[');
    List<String> knots = new ArrayList<>();
    double last = -FieldReader.MAX_MAGNITUDE;
    do {
      int at = tokens.position();
      knots.add(tokens.number());
      double knot = Numbers.parse(knots.get(knots.size() - 1));
      if (knot <= last || knot >= FieldReader.MAX_MAGNITUDE) {
        throw tokens.error(
            at, "each knot must be above the one before, and under 1e100 in magnitude");
      }
      last = knot;
    } while (tokens.consume(','));
    tokens.expect(']');
    if (knots.size() < 2 || knots.size() > MAX_KNOTS) {
      throw tokens.error(
          start, "bs() takes 2 to " + MAX_KNOTS + " knots, the two boundaries among them");
    }
    return List.copyOf(knots);
  }

  private String field() {
    String name = tokens.name();
    fields.add(name);
    return name;
  }

  private int count() {
    tokens.expect(',');
    return integer(1, Formula.MAX_DENSE_COLUMNS);
  }

  private int integer(int min, int max) {
    int start = tokens.position();
    double number = Numbers.parse(tokens.number());
    if (number != Math.rint(number) || number < min || number > max) {
      throw tokens.error(start, "expected a whole number from " + min + " to " + max);
    }
    return (int) number;
  }

  private Expression expression(int depth) {
    int start = tokens.position();
    if (depth > MAX_DEPTH) {
      throw tokens.error(start, "functions are nested more than " + MAX_DEPTH + " deep");
    }
    String name = tokens.name();
    if (!tokens.consume('(')) {
      fields.add(name);
      return new Expression.FieldReference(name);
    }
    if (Expression.DatePart.PARTS.containsKey(name)) {
      return closeCall(new Expression.DatePart(name, field()));
    }
    if (name.equals("pow")) {
      Expression base = expression(depth + 1);
      tokens.expect(',');
      return closeCall(new Expression.FunctionCall(name, base, tokens.number()));
    }
    if (Expression.FUNCTIONS.containsKey(name)) {
      return closeCall(new Expression.FunctionCall(name, expression(depth + 1), null));
    }
    if (MULTI_COLUMN.contains(name)) {
      throw tokens.error(start, name + "() gives several columns, and one number is needed here");
    }
    Set<String> known = new TreeSet<>(Expression.FUNCTIONS.keySet());
    known.add("pow");
    known.addAll(Expression.DatePart.PARTS.keySet());
    known.addAll(MULTI_COLUMN);
    throw tokens.error(start, "unknown function " + quote(name) + Spelling.suggest(name, known));
  }

  private <T> T closeCall(T call) {
    tokens.expect(')');
    return call;
  }
}
