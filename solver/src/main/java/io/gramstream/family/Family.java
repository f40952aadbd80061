package io.gramstream.family;

import io.gramstream.internal.solver.loss.BinomialLoss;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.loss.GammaLoss;
import io.gramstream.internal.solver.loss.GaussianLoss;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.loss.PoissonLoss;
import io.gramstream.internal.solver.loss.RelativeRiskLoss;
import io.gramstream.internal.solver.loss.TweedieLoss;
import java.util.Arrays;
import java.util.Locale;

/**
 * The distribution of a target about its mean. Below, {@code link} is the linear predictor: the
 * intercept, the offset, and each feature times its coefficient.
 */
@SuppressWarnings("ImmutableEnumChecker") // A loss has no state.
public enum Family {
  /** Least squares. */
  GAUSSIAN(new GaussianLoss()),
  /**
   * Logistic regression, of a target that is 0 or 1, or a weighted share. The link is the log of
   * the odds.
   */
  BINOMIAL(new BinomialLoss()),
  /** Counts. The link is the log of the mean. */
  POISSON(new PoissonLoss()),

  /** Positive amounts, whose spread grows with their mean. The link is the log of the mean. */
  GAMMA(new GammaLoss()),

  /**
   * Amounts that can be exactly 0, with the variance μ^power. The link is the log of the mean. The
   * methods here take the power as 1.5.
   */
  TWEEDIE(new TweedieLoss(TweedieLoss.DEFAULT_POWER)),

  /**
   * One of several classes, each with a link of its own. A class's probability is its {@link
   * #mean}, e to its link, over the sum of all the classes' means.
   */
  MULTINOMIAL(new RelativeRiskLoss()),

  /**
   * Cox's proportional hazards, of a time to an event that may be censored. The {@link #mean}, e to
   * the link, is the hazard relative to that of a row whose features are all 0.
   */
  COX(new RelativeRiskLoss());

  static {
    FamilyLosses.register(Arrays.stream(values()).map(family -> family.loss).toList());
  }

  private final Loss loss;

  Family(Loss loss) {
    this.loss = loss;
  }

  /**
   * The family that model files and path records call so.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Family named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** Whether the target of a row with no weight can have this value. */
  public boolean admits(double target) {
    return loss.isValidTarget(target);
  }

  /** The expected target: a prediction on the response scale. */
  public double mean(double link) {
    return loss.mean(link);
  }

  /** The target's variance, but for its dispersion. With a canonical link, the mean's slope. */
  public double variance(double link) {
    return loss.variance(link);
  }

  /**
   * Twice the log-likelihood that one row of weight 1 loses against a perfect fit.
   *
   * @throws UnsupportedOperationException for multinomial and Cox, where one link does not tell
   */
  public double deviance(double target, double link) {
    return loss.deviance(target, link);
  }

  /** The name in model files and path records. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
