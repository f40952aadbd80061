package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.solver.text.Spelling;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Reads the arguments of the functions that give one value. */
final class CallParser {
  /** The functions that only a formula's term can be. */
  private static final List<String> TERMS =
      List.of("factor", "C", "as.factor", "bs", "poly", "hash", "vector", "sparse");

  private static final List<String> TARGETS = List.of("Surv", "classes");

  private static final List<String> OTHERS =
      List.of(
          "I",
          "pow",
          "if",
          "coalesce",
          "clip",
          "exists",
          "decimal",
          DatePart.TIME,
          "offset",
          "strata");

  private final Tokenizer tokens;
  private final ExpressionParser parser;
  private final TimeSettings times;

  CallParser(Tokenizer tokens, ExpressionParser parser, TimeSettings times) {
    this.tokens = tokens;
    this.parser = parser;
    this.times = times;
  }

  /** Reads what lies between the brackets of a call that began at {@code start}. */
  Expression call(String name, int start) {
    if (DatePart.PARTS.containsKey(name) || name.equals(DatePart.TIME)) {
      return datePart(name);
    }
    return parser.nested(() -> function(name, start));
  }

  private Expression function(String name, int start) {
    if (Arithmetic.FUNCTIONS.containsKey(name)) {
      return new Arithmetic.FunctionCall(name, parser.number(parser::soleArgument));
    }
    return switch (name) {
      case "I" -> new Choices.Brackets(name, parser.expression());
      case "pow" -> new Arithmetic.Pow(parser.number(parser::soleArgument), nextNumber());
      case "clip" ->
          new Arithmetic.Clip(parser.number(parser::expression), nextNumber(), nextNumber());
      case "if" -> new Choices.If(parser.number(parser::expression), next(), next());
      case "coalesce" -> coalesce();
      case "exists" -> new Logic.Exists(parser.expression());
      case "decimal" -> new Base64Decimal(parser.field(), nextNumber());
      default -> throw tokens.error(start, whyUnknown(name));
    };
  }

  private Expression next() {
    tokens.expect(',');
    return parser.counted(parser.expression());
  }

  private Expression nextNumber() {
    tokens.expect(',');
    return parser.counted(parser.number(parser::expression));
  }

  private Expression coalesce() {
    List<Expression> values = new ArrayList<>(List.of(parser.expression(), next()));
    while (tokens.nextIs(',')) {
      values.add(next());
    }
    return new Choices.Coalesce(List.copyOf(values));
  }

  private Expression datePart(String part) {
    int start = tokens.position();
    // A plain field adds no depth, so that hour(t) can stand wherever a field can.
    boolean plain =
        tokens.nextIsName()
            && !tokens.name().isEmpty()
            && (tokens.nextIs(')') || tokens.nextIs(','));
    tokens.rewind(start);
    Expression time = plain ? parser.soleArgument() : parser.nested(parser::soleArgument);
    if (time instanceof Literals.Quoted text && !Times.isIso(text.value())) {
      throw tokens.error(start, "write a time as \"2025-01-31T09:30\", and a field without quotes");
    }
    ZoneId zone = null;
    NumericTimeUnit unit = null;
    while (tokens.consume(',')) {
      if (zone == null && tokens.consumeKey("zone")) {
        zone = zone();
      } else if (unit == null && tokens.consumeKey("unit")) {
        unit = unit();
      } else {
        throw tokens.expected("zone= or unit=, once each");
      }
    }
    return DatePart.of(part, time, times, zone, unit);
  }

  private ZoneId zone() {
    int start = tokens.position();
    String name = tokens.literal();
    try {
      return TimeSettings.zoneNamed(name);
    } catch (FormulaException e) {
      throw tokens.error(start, String.valueOf(e.getMessage()));
    }
  }

  private NumericTimeUnit unit() {
    int start = tokens.position();
    String name = tokens.literal();
    List<String> names = Stream.of(NumericTimeUnit.values()).map(String::valueOf).toList();
    if (!names.contains(name)) {
      throw tokens.error(
          start, quote(name) + " is not a unit of time" + Spelling.suggest(name, names));
    }
    return NumericTimeUnit.valueOf(name.toUpperCase(Locale.ROOT));
  }

  private String whyUnknown(String name) {
    if (TERMS.contains(name)) {
      return name + "() gives several columns, and one number is needed here";
    }
    if (name.equals("offset") || name.equals("strata")) {
      return name + "() is a term by itself, added to the others";
    }
    if (TARGETS.contains(name)) {
      return name + "() is a target by itself, to the left of ~";
    }
    String advice =
        ForeignSyntax.ofFunction(name, tokens.nextIsName() ? Tokenizer.escape(tokens.name()) : "x");
    Set<String> known = new TreeSet<>(Arithmetic.FUNCTIONS.keySet());
    Stream.of(DatePart.PARTS.keySet(), TERMS, TARGETS, OTHERS).forEach(known::addAll);
    return advice != null
        ? advice
        : "unknown function " + quote(name) + Spelling.suggest(name, known);
  }
}
