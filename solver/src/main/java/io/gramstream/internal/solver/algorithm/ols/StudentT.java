package io.gramstream.internal.solver.algorithm.ols;

/**
 * The tails of Student's t distribution. With ν degrees of freedom, P(|T| ≥ t) is the regularised
 * incomplete beta function I_x(ν/2, ½) at x = ν / (ν + t²). A small tail is computed directly,
 * never as 1 less something, so it keeps its relative accuracy until it underflows.
 */
public final class StudentT {
  /** From here on, four terms of Stirling's series give log Γ to rounding. */
  private static final double STIRLING_FROM = 30;

  /** With one parameter at ½ the fraction takes about a hundred terms at most. */
  private static final int MAX_TERMS = 10_000;

  private StudentT() {}

  /** The two-sided p value of a t statistic. */
  public static double twoSidedTail(double t, double df) {
    double a = df / 2;
    double ratio = Math.abs(t) / Math.sqrt(df);
    double odds = ratio * ratio;
    double logX = Double.isFinite(odds) ? -Math.log1p(odds) : -2 * Math.log(ratio);
    double x = 1 / (1 + odds);
    double y = 1 / (1 + 1 / odds);
    // This is x^a √y / B(a, ½).
    double front = Math.exp(a * logX + logGammaRise(a)) * Math.sqrt(y / Math.PI);
    return y > 1.5 / (a + 2.5)
        ? front / continuedFraction(a, 0.5, x, y)
        : 1 - front / continuedFraction(0.5, a, y, x);
  }

  /**
   * The f with I_x(a, b) = x^a y^b / (B(a, b) f), for y = 1 − x: the fraction of DiDonato and
   * Morris (1992), by Lentz's method. Taking y apart from x keeps its digits when a is in the
   * billions and x is next to 1.
   */
  private static double continuedFraction(double a, double b, double x, double y) {
    double lead = a * y - b * x + 1;
    double value = a * lead / (a + 1);
    double numeratorRatio = value;
    double denominatorRatio = 0;
    for (int m = 1; m <= MAX_TERMS; m++) {
      double middle = a + 2.0 * m - 1;
      double shared = m * (b - m) * x / middle;
      double partialNumerator = (a + m - 1) * (a + b + m - 1) * x * shared / middle;
      double partialDenominator = m + shared + (a + m) * (lead + m * (1 + y)) / (middle + 2);
      denominatorRatio = 1 / (partialDenominator + partialNumerator * denominatorRatio);
      numeratorRatio = partialDenominator + partialNumerator / numeratorRatio;
      double change = numeratorRatio * denominatorRatio;
      value *= change;
      if (Math.abs(change - 1) <= Math.ulp(1.0)) {
        break;
      }
    }
    return value;
  }

  /** log Γ(a + ½) − log Γ(a), without the cancellation of the two. */
  private static double logGammaRise(double a) {
    double product = 1;
    double z = a;
    for (; z < STIRLING_FROM; z++) {
      product *= z / (z + 0.5);
    }
    return Math.log(product * Math.sqrt(z))
        + (z * Math.log1p(0.5 / z) - 0.5)
        + (stirlingRemainder(z + 0.5) - stirlingRemainder(z));
  }

  private static double stirlingRemainder(double z) {
    double s = 1 / (z * z);
    return (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s / 1680))) / z;
  }
}
