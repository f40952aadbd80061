package io.gramstream.internal.cli.batch;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.NumericTimeUnit;
import java.util.Optional;

/**
 * Notices a {@code time} that counts days, periods or the like from near 0. As milliseconds, such
 * times all lie within an instant, and no row ever ages.
 */
final class SmallTimes {
  /** Times below this share of the half-life or the window's step leave every weight as it is. */
  private static final double NEGLIGIBLE = 0.01;

  private final Event event;
  private final int slot;
  private final double limit;
  private double least = Double.POSITIVE_INFINITY;
  private double greatest = Double.NEGATIVE_INFINITY;
  private boolean possible;

  /** The model's fields must be registered in the event. */
  SmallTimes(ModelConfig model, Event event) {
    this.event = event;
    DecayAndWindow ageing = model.accumulation().decayAndWindow();
    limit = NEGLIGIBLE * (double) (ageing.halfLife() > 0 ? ageing.halfLife() : ageing.step());
    String time = model.accumulation().groupTimeFold().time();
    slot = event.fields().stream().map(EventField::name).toList().indexOf(time == null ? "" : time);
    possible = slot >= 0 && limit > 0 && model.accumulation().rowSpec().times().unit() == null;
  }

  /** Takes the event's time, after its row was accepted. */
  void accept() {
    if (possible) {
      double time = event.number(slot);
      Event.SlotState state = event.state(slot);
      possible =
          Math.abs(time) < limit
              && (state == Event.SlotState.NUMBER || state == Event.SlotState.TEXT);
      least = Math.min(least, time);
      greatest = Math.max(greatest, time);
    }
  }

  /** Empty also for times that look like a known unit, which the fit warns of by itself. */
  Optional<String> warning() {
    NumericTimeUnit unit = NumericTimeUnit.plausibleFor(least);
    if (!possible
        || !(least < greatest)
        || (unit != null && unit == NumericTimeUnit.plausibleFor(greatest))) {
      return Optional.empty();
    }
    return Optional.of(
        "%s runs from %s to %s, which as milliseconds is too short for any row to age; give its unit, as in --time-unit days (or the model's 'time_unit')"
            .formatted(
                quote(event.fields().get(slot).name()),
                Numbers.format(least),
                Numbers.format(greatest)));
  }
}
