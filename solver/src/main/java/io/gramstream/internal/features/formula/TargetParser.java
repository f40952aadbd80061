package io.gramstream.internal.features.formula;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.ExpressionParser;
import io.gramstream.internal.features.expression.Tokenizer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Parses the targets of a formula.
 *
 * <pre>
 * target = value
 *        | "cbind(" expression "," expression ")"
 *        | "Surv(" [expression ","] expression "," expression ")"
 *        | "classes(" expression "," "[" level {"," level} "]" ")"
 * </pre>
 */
final class TargetParser {
  private final Tokenizer tokens;
  private final ExpressionParser expressions;
  private final AtomParser atoms;

  TargetParser(Tokenizer tokens, ExpressionParser expressions, AtomParser atoms) {
    this.tokens = tokens;
    this.expressions = expressions;
    this.atoms = atoms;
  }

  Expression target() {
    int start = tokens.position();
    if (tokens.consumeCall("factor") || tokens.consumeCall("as.factor")) {
      throw tokens.error(
          start,
          "a target of classes needs no factor(); write the field, with 'family: multinomial'");
    }
    if (tokens.consumeCall("cbind")) {
      return counts();
    }
    if (tokens.consumeCall("Surv")) {
      return survivalTime();
    }
    return tokens.consumeCall("classes") ? classes() : expressions.term();
  }

  private Expression counts() {
    Expression successes = number();
    tokens.expect(',');
    Expression failures = number();
    if (tokens.nextIs(',')) {
      throw tokens.error(
          tokens.position(), "cbind() takes successes and failures; several targets are a + b + c");
    }
    tokens.expect(')');
    return new BinomialCounts(successes, failures);
  }

  private Expression survivalTime() {
    String usage = "write Surv(time, event) or Surv(start, stop, event)";
    Expression first = number();
    if (!tokens.consume(',')) {
      throw tokens.error(tokens.position(), usage);
    }
    Expression second = number();
    Expression target =
        tokens.consume(',')
            ? new SurvivalTime(first, second, number())
            : new SurvivalTime(null, first, second);
    if (tokens.nextIs(',')) {
      throw tokens.error(tokens.position(), usage);
    }
    tokens.expect(')');
    return target;
  }

  private Expression classes() {
    Expression value = expressions.argument();
    if (!tokens.consume(',') || !tokens.consume('[')) {
      throw tokens.error(tokens.position(), "list the classes, as in classes(x, [\"a\", \"b\"])");
    }
    Set<String> classes = new LinkedHashSet<>();
    do {
      int start = tokens.position();
      String level = atoms.level();
      if (!classes.add(level)) {
        throw tokens.error(start, "the class " + quote(level) + " is listed twice");
      }
    } while (tokens.consume(','));
    tokens.expect(']');
    tokens.expect(')');
    return new StatedClasses(value, List.copyOf(classes));
  }

  private Expression number() {
    return expressions.number(expressions::argument);
  }
}
