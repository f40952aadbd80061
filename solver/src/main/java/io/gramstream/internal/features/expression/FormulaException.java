package io.gramstream.internal.features.expression;

/** An invalid formula. The message gives the position and the cause. */
public final class FormulaException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public FormulaException(String message) {
    super(message);
  }
}
