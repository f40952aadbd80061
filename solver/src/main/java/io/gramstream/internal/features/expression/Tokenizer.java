package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The lexer of formulas: a cursor over names, numbers, strings and operators. */
public final class Tokenizer {
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_.]*");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?(?![\\p{L}\\d_.])");

  private final String text;
  private int at;

  public Tokenizer(String text) {
    this.text = text;
  }

  /** A field's name in formula syntax: in backticks, unless it is an identifier. */
  public static String escape(String name) {
    return NAME.matcher(name).matches() ? name : quoted(name, '`');
  }

  /** Quotes the text, doubling any quote character inside it. */
  public static String quoted(String text, char quoteChar) {
    String one = String.valueOf(quoteChar);
    return one + text.replace(one, one + one) + one;
  }

  /** The index of the next token. */
  public int position() {
    while (at < text.length()
        && (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at)))) {
      at++;
    }
    return at;
  }

  public boolean atEnd() {
    return position() == text.length();
  }

  private boolean nextIs(char symbol) {
    return !atEnd() && text.charAt(at) == symbol;
  }

  public boolean consume(char symbol) {
    boolean found = nextIs(symbol);
    if (found) {
      at++;
    }
    return found;
  }

  public void expect(char symbol) {
    if (!consume(symbol)) {
      throw expected("'" + symbol + "'");
    }
  }

  public boolean nextIsNumber() {
    return matcher(NUMBER).lookingAt();
  }

  /** A number, as it was written. */
  public String number() {
    return match(NUMBER, "a number");
  }

  /** A name, bare or in backticks. */
  public String name() {
    return nextIs('`') ? quotedText('`') : match(NAME, "a field (an odd name goes in `backticks`)");
  }

  /** Consumes {@code name(} if that comes next. */
  public boolean consumeCall(String function) {
    int start = position();
    if (text.startsWith(function, start)) {
      at += function.length();
      if (consume('(')) {
        return true;
      }
    }
    at = start;
    return false;
  }

  /** Consumes {@code key =}. */
  public void expectKey(String key) {
    if (!text.startsWith(key, position())) {
      throw expected(key + "=");
    }
    at += key.length();
    expect('=');
  }

  /** A string in either kind of quotes, or a bare word or number. */
  public String literal() {
    if (nextIs('"') || nextIs('\'')) {
      return quotedText(text.charAt(at));
    }
    return nextIsNumber() ? number() : match(NAME, "a level in quotes");
  }

  public FormulaException expected(String what) {
    String found = atEnd() ? "the end" : quote(text.substring(at));
    return error(at, "expected " + what + ", found " + found);
  }

  public FormulaException error(int position, String cause) {
    return new FormulaException("at character " + (position + 1) + ": " + cause);
  }

  private String quotedText(char quoteChar) {
    int start = at;
    StringBuilder content = new StringBuilder();
    while (true) {
      int end = text.indexOf(quoteChar, at + 1);
      if (end < 0) {
        throw error(start, "this " + quoteChar + " is never closed");
      }
      content.append(text, at + 1, end);
      at = end + 1;
      if (at == text.length() || text.charAt(at) != quoteChar) {
        break;
      }
      content.append(quoteChar);
    }
    if (content.isEmpty()) {
      throw error(start, "there is nothing between these quotes");
    }
    return content.toString();
  }

  private String match(Pattern pattern, String what) {
    Matcher matcher = matcher(pattern);
    if (!matcher.lookingAt()) {
      throw expected(what);
    }
    at = matcher.end();
    return matcher.group();
  }

  private Matcher matcher(Pattern pattern) {
    return pattern.matcher(text).region(position(), text.length());
  }
}
