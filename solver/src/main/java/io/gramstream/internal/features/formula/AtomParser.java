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

/** Reads the fields and function calls of a formula. */
final class AtomParser {
  static final int MAX_DEPTH = 20;

  /** Functions that give several columns, and so cannot be a target or an argument. */
  private static final Set<String> EXPANDING = Set.of("factor", "bs", "hash", "vector", "sparse");

  private static final int MAX_KNOTS = 1000;
  private static final int MAX_DEGREE = 10;

  private final Tokenizer tokens;
  private final Set<String> fields = new LinkedHashSet<>();

  AtomParser(Tokenizer tokens) {
    this.tokens = tokens;
  }

  Atom atom() {
    if (tokens.takeCall("factor")) {
      return closed(factor());
    }
    if (tokens.takeCall("bs")) {
      return closed(spline());
    }
    if (tokens.takeCall("hash")) {
      return closed(new HashAtom(field(), count()));
    }
    if (tokens.takeCall("vector")) {
      return closed(new VectorAtom(field(), count()));
    }
    if (tokens.takeCall("sparse")) {
      return closed(new SparseAtom(field()));
    }
    return new Atom.Numeric(value());
  }

  /** Every field named so far. */
  Set<String> fields() {
    return fields;
  }

  Expression value() {
    return value(0);
  }

  private Atom factor() {
    Expression value = value();
    if (!tokens.take(',')) {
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
    Expression value = value();
    tokens.expect(',');
    tokens.expectKey("knots");
    List<String> knots = knots();
    if (!tokens.take(',')) {
      return new SplineAtom(value, knots, null);
    }
    tokens.expectKey("degree");
    return new SplineAtom(value, knots, wholeNumber(0, MAX_DEGREE));
  }

  private List<String> knots() {
    int start = tokens.position();
    tokens.expect('[');
    List<String> knots = new ArrayList<>();
    double last = -FieldReader.MAX_SIZE;
    do {
      int at = tokens.position();
      knots.add(tokens.number());
      double knot = Numbers.parse(knots.get(knots.size() - 1));
      if (knot <= last || knot >= FieldReader.MAX_SIZE) {
        throw tokens.error(
            at, "each knot must be above the one before, and under 1e100 in magnitude");
      }
      last = knot;
    } while (tokens.take(','));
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
    return wholeNumber(1, Formula.MAX_DENSE_COLUMNS);
  }

  private int wholeNumber(int least, int most) {
    int start = tokens.position();
    double number = Numbers.parse(tokens.number());
    if (number != Math.rint(number) || number < least || number > most) {
      throw tokens.error(start, "expected a whole number from " + least + " to " + most);
    }
    return (int) number;
  }

  private Expression value(int depth) {
    int start = tokens.position();
    if (depth > MAX_DEPTH) {
      throw tokens.error(start, "functions are nested more than " + MAX_DEPTH + " deep");
    }
    String name = tokens.name();
    if (!tokens.take('(')) {
      fields.add(name);
      return new Expression.Plain(name);
    }
    if (Expression.Calendar.PARTS.containsKey(name)) {
      return closed(new Expression.Calendar(name, field()));
    }
    if (name.equals("pow")) {
      Expression base = value(depth + 1);
      tokens.expect(',');
      return closed(new Expression.Power(base, tokens.number()));
    }
    if (Expression.FUNCTIONS.containsKey(name)) {
      return closed(new Expression.Call(name, value(depth + 1)));
    }
    if (EXPANDING.contains(name)) {
      throw tokens.error(start, name + "() gives several columns, and one number is needed here");
    }
    Set<String> known = new TreeSet<>(Expression.FUNCTIONS.keySet());
    known.add("pow");
    known.addAll(Expression.Calendar.PARTS.keySet());
    known.addAll(EXPANDING);
    throw tokens.error(start, "unknown function " + quote(name) + Spelling.suggest(name, known));
  }

  private <T> T closed(T call) {
    tokens.expect(')');
    return call;
  }
}
