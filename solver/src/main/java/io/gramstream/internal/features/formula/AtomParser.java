package io.gramstream.internal.features.formula;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.ExpressionParser;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.ArrayList;
import java.util.List;

/** Parses the atoms of a formula. {@link ExpressionParser} reads those that are one number. */
final class AtomParser {

  private static final int MAX_KNOTS = 1000;
  private static final int MAX_DEGREE = 10;
  private static final int MAX_POLYNOMIAL_DEGREE = 50;

  private final Tokenizer tokens;
  private final ExpressionParser expressions;

  AtomParser(Tokenizer tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  Atom atom() {
    int start = tokens.position();
    if (tokens.consumeCall("factor")
        || tokens.consumeCall("C")
        || tokens.consumeCall("as.factor")) {
      return closeCall(factor());
    }
    if (tokens.consumeCall("bs")) {
      return closeCall(spline(start));
    }
    if (tokens.consumeCall("poly")) {
      return closeCall(polynomial(start));
    }
    if (tokens.consumeCall("hash")) {
      return closeCall(new HashAtom(expressions.argument(), count()));
    }
    if (tokens.consumeCall("vector")) {
      return closeCall(new VectorAtom(expressions.field(), count()));
    }
    if (tokens.consumeCall("sparse")) {
      return closeCall(new SparseAtom(expressions.field()));
    }
    return new Atom.Numeric(expressions.term());
  }

  private Atom factor() {
    Expression value = expressions.argument();
    if (!tokens.consume(',')) {
      return new Atom.Factor(value, null);
    }
    tokens.expectKey("ref");
    return new Atom.Factor(value, level());
  }

  String level() {
    int start = tokens.position();
    String level = tokens.literal().strip();
    if (level.isEmpty()) {
      throw tokens.error(start, "a blank is a missing value, and no level");
    }
    return FactorLevels.canonical(level);
  }

  private Atom polynomial(int start) {
    Expression value = expressions.number(expressions::argument);
    tokens.expect(',');
    tokens.consumeKey("degree");
    int degree = integer(1, MAX_POLYNOMIAL_DEGREE);
    if (!tokens.consume(',') || !tokens.consumeKey("range")) {
      throw tokens.error(
          start,
          "poly() cannot take its range from a stream; write poly(%s, %d, range=[low, high]) with the usual limits of the values"
              .formatted(value.text(Notation.FORMULA), degree));
    }
    tokens.expect('[');
    int at = tokens.position();
    String low = tokens.number();
    tokens.expect(',');
    String high = tokens.number();
    tokens.expect(']');
    double width = Numbers.parse(high) - Numbers.parse(low);
    if (!(width > 0 && width <= FieldReader.MAX_MAGNITUDE)) {
      throw tokens.error(at, "the range must go from low to high, and be 1e100 wide at most");
    }
    return new PolynomialAtom(value, degree, low, high);
  }

  private Atom spline(int start) {
    Expression value = expressions.number(expressions::argument);
    if (!tokens.consume(',') || !tokens.consumeKey("knots")) {
      throw tokens.error(
          start,
          "bs() cannot take its knots from a stream; write bs(%s, knots=[0, 5, 10]) with your own"
              .formatted(value.text(Notation.FORMULA)));
    }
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

  private int count() {
    tokens.expect(',');
    return integer(1, Formula.MAX_DENSE_COLUMNS);
  }

  int integer(int min, int max) {
    int start = tokens.position();
    double number = Numbers.parse(tokens.number());
    if (number != Math.rint(number) || number < min || number > max) {
      throw tokens.error(start, "expected a whole number from " + min + " to " + max);
    }
    return (int) number;
  }

  private <T> T closeCall(T call) {
    tokens.expect(')');
    return call;
  }
}
