package io.gramstream.internal.features.expression;

/** A formula that cannot be used. The message names the place and the cause. */
public final class FormulaException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public FormulaException(String message) {
    super(message);
  }
}
