package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A cursor over the names, numbers, strings and signs of a formula. */
public final class Tokenizer {
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_.]*");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?(?![\\p{L}\\d_.])");

  private final String text;
  private int at;

  public Tokenizer(String text) {
    this.text = text;
  }

  /** A field's name as a formula has to spell it. */
  public static String spelled(String name) {
    return NAME.matcher(name).matches() ? name : quoted(name, '`');
  }

  /** The text between two marks, with any mark inside it doubled. */
  public static String quoted(String text, char mark) {
    String one = String.valueOf(mark);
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

  boolean sees(char sign) {
    return !atEnd() && text.charAt(at) == sign;
  }

  public boolean take(char sign) {
    boolean there = sees(sign);
    if (there) {
      at++;
    }
    return there;
  }

  public void expect(char sign) {
    if (!take(sign)) {
      throw expected("'" + sign + "'");
    }
  }

  public boolean seesNumber() {
    return matcher(NUMBER).lookingAt();
  }

  /** A number, as it was written. */
  public String number() {
    return match(NUMBER, "a number");
  }

  /** A name, bare or in backticks. */
  public String name() {
    return sees('`') ? between('`') : match(NAME, "a field (an odd name goes in `backticks`)");
  }

  /** Takes {@code name(} and says so, if that comes next. */
  public boolean takeCall(String function) {
    int start = position();
    if (text.startsWith(function, start)) {
      at += function.length();
      if (take('(')) {
        return true;
      }
    }
    at = start;
    return false;
  }

  /** Takes {@code key =}. */
  public void expectKey(String key) {
    if (!text.startsWith(key, position())) {
      throw expected(key + "=");
    }
    at += key.length();
    expect('=');
  }

  /** A string in either kind of quotes, or a bare word or number. */
  public String literal() {
    if (sees('"') || sees('\'')) {
      return between(text.charAt(at));
    }
    return seesNumber() ? number() : match(NAME, "a level in quotes");
  }

  public FormulaException expected(String what) {
    String found = atEnd() ? "the end" : quote(text.substring(at));
    return error(at, "expected " + what + ", found " + found);
  }

  public FormulaException error(int position, String cause) {
    return new FormulaException("at character " + (position + 1) + ": " + cause);
  }

  private String between(char mark) {
    int start = at;
    StringBuilder content = new StringBuilder();
    while (true) {
      int end = text.indexOf(mark, at + 1);
      if (end < 0) {
        throw error(start, "this " + mark + " is never closed");
      }
      content.append(text, at + 1, end);
      at = end + 1;
      if (at == text.length() || text.charAt(at) != mark) {
        break;
      }
      content.append(mark);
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
