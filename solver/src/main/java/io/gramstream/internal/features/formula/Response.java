package io.gramstream.internal.features.formula;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FactorLevels;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.FieldReference;
import io.gramstream.internal.features.expression.Notation;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.loss.TweedieLoss;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The response of a model: its family, and so the values that a target may have.
 *
 * @param positive the label that stands for 1 in a binomial target or an event; null if it is a
 *     number
 * @param negative the label that stands for 0; null if any other does
 * @param power Tweedie's; no other family reads it
 */
public record Response(
    Family family, @Nullable String positive, @Nullable String negative, double power) {
  static final Response GAUSSIAN = new Response(Family.GAUSSIAN, null, null);

  private static final List<List<String>> OPPOSITES =
      List.of(List.of("yes", "no"), List.of("y", "n"), List.of("true", "false"), List.of("t", "f"));

  public Response(Family family, @Nullable String positive, @Nullable String negative) {
    this(family, positive, negative, TweedieLoss.DEFAULT_POWER);
  }

  /** A binomial or Cox response of labels. The negative one of "yes" and the like is implied. */
  public static Response ofLabels(Family family, String positive, @Nullable String negative) {
    String one = canonicalLabel(positive);
    String other = negative == null ? null : canonicalLabel(negative);
    for (List<String> pair : OPPOSITES) {
      if (other == null && pair.contains(one)) {
        other = pair.get(1 - pair.indexOf(one));
      }
    }
    return new Response(family, one, other);
  }

  /**
   * Reads a target, and rejects the row for a value that the family lacks.
   *
   * @param weighted whether rows have weights, which can be the trials behind a share
   */
  public DoubleSupplier bind(Expression target, boolean weighted, FieldReader reader) {
    if (family == Family.MULTINOMIAL) {
      // The class is among the row's attributes.
      return () -> 1;
    }
    if (target instanceof SurvivalTime time) {
      return bind(time.event(), false, reader);
    }
    if (positive != null) {
      int slot = reader.register(target.label(), EventField.Usage.TEXT);
      return () -> ofLabel(reader.level(slot), target, reader);
    }
    if (family == Family.GAUSSIAN || target instanceof BinomialCounts) {
      return target.bind(reader);
    }
    Loss loss = FamilyLosses.of(family, power);
    DoubleSupplier number = target.bind(reader);
    boolean mayBeLabel =
        (family == Family.BINOMIAL || family == Family.COX) && target instanceof FieldReference;
    int slot = mayBeLabel ? reader.register(target.label(), EventField.Usage.NUMBER) : -1;
    return () -> {
      if (mayBeLabel && reader.isWord(slot)) {
        reader.reject(
            "%s is %s, not 0 or 1; for labels, name the one that stands for 1 as 'positive'"
                .formatted(quote(target.label()), quote(String.valueOf(reader.text(slot)))));
      }
      double y = number.getAsDouble();
      if (!(weighted ? loss.isValidMean(y) : loss.isValidTarget(y)) && !Double.isNaN(y)) {
        String why = loss.whyInvalid();
        if (loss.isValidMean(y)) {
          why += "; a share needs its trials as 'weight'";
        } else if (weighted && loss.isBinary()) {
          why += ", nor a share between them; counts go in cbind(successes, failures)";
        } else if (family == Family.COX && y == 2) {
          why +=
              "; if 2 is an event and 1 is censored, as R allows, write %s == 2 in Surv()"
                  .formatted(target.text(Notation.FORMULA));
        }
        reader.reject(quote(target.label()) + " is " + Numbers.format(y) + ", " + why);
      }
      return y;
    };
  }

  /** Subtracts the offset from gaussian targets; for other families, stores it in the row. */
  public void applyOffset(double offset, int targets, Row row, FieldReader reader) {
    if (family == Family.GAUSSIAN) {
      for (int k = 0; k < targets; k++) {
        row.dense()[k] -= offset;
      }
      return;
    }
    row.setOffset(offset);
    if (Math.abs(offset) > GlmData.MAX_OFFSET) {
      reader.reject(
          "the offset is "
              + Numbers.format(offset)
              + ", over 100 in magnitude; it must be on the scale of the link, such as the log of an exposure");
    }
  }

  private double ofLabel(@Nullable String label, Expression target, FieldReader reader) {
    if (label == null) {
      return Double.NaN;
    }
    String canonical = canonicalLabel(label);
    if (negative != null && !canonical.equals(positive) && !canonical.equals(negative)) {
      reader.reject(
          "%s is %s, not %s or %s"
              .formatted(
                  quote(target.label()),
                  quote(label),
                  quote(String.valueOf(positive)),
                  quote(negative)));
    }
    return canonical.equals(positive) ? 1 : 0;
  }

  private static String canonicalLabel(String label) {
    return FactorLevels.canonical(label.strip()).toLowerCase(Locale.ROOT);
  }
}
