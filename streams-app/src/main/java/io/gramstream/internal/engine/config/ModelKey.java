package io.gramstream.internal.engine.config;

import static io.gramstream.internal.engine.config.ModelLimits.DEFAULT_MAX_GROUPS;
import static io.gramstream.internal.engine.config.YamlSection.alternatives;

import io.gramstream.family.Family;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.Notation;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table of a model's keys. The keys that a model file may have, the flags of {@code fit}, the
 * fingerprint and the keys in saved statistics all follow from it. To add a key, add an entry, and
 * read it in {@link ModelConfigReader}.
 *
 * <p>An entry gives the key's flag, if it has one. A key that changes what is accumulated also says
 * how to get its value, which makes it part of the fingerprint.
 */
@SuppressWarnings("ImmutableEnumChecker") // The getters hold no state.
public enum ModelKey {
  NAME(text("NAME", "Its name (default: model).")),
  TOPIC(null, AccumulationKeys::topic),
  START,
  FORMAT,
  SCHEMAS,
  MESSAGE,
  ENVELOPE(
      text("connect|debezium", "What each row is wrapped in."),
      model -> written(unless(Envelope.NONE, model.envelope()))),
  PRIMARY_KEY(
      new Flag(List.class, "COLUMN", "Count only the last row of each value of these columns."),
      model -> model.table() == null ? null : model.table().primaryKey()),
  DELETE_WHEN(
      text("CONDITION", "A row that meets this deletes its primary key."),
      model -> model.table() == null ? null : inFormula(model.table().deleteWhen())),
  LABEL(null, model -> model.label() == null ? null : model.label().canonicalText()),
  WHERE(
      text("CONDITION", "Count only the rows that meet this, such as 'price > 0'."),
      model -> inFormula(model.rowSpec().where())),
  FORMULA(
      text("FORMULA", "Fit this one model, such as 'y ~ a + log(b) + factor(c)'."),
      model -> model.rowSpec().formula().toString()),
  FAMILY(
      text("NAME", alternatives(List.of(Family.values())).replaceFirst(",", " (default),") + "."),
      model -> unless(Family.GAUSSIAN, model.rowSpec().family())),
  POWER(
      new Flag(double.class, "P", "Tweedie's power, above 1 and below 2 (default: 1.5)."),
      model ->
          model.rowSpec().family() == Family.TWEEDIE ? model.rowSpec().response().power() : null),
  POSITIVE(
      text("LABEL", "The label of a binomial target, or of an event, that stands for 1."),
      model -> model.rowSpec().response().positive()),
  NEGATIVE(
      text("LABEL", "The one that stands for 0 (default: any other)."),
      model -> model.rowSpec().response().negative()),
  WEIGHT(
      text("COLUMN", "Its rows' weights: a column or an expression."),
      model -> written(model.rowSpec().weight())),
  OFFSET(
      text("COLUMN", "A term of it whose coefficient is fixed at 1."),
      model -> written(model.rowSpec().offset())),
  MISSING(
      text("skip|zero", "Skip a row with a missing feature (default), or take the value as 0."),
      model -> model.rowSpec().missingIsZero() ? "zero" : null),
  GROUP_BY(
      new Flag(List.class, "COLUMN", "Fit it for each value of these columns."),
      model -> unless(List.of(), model.groupTimeFold().groupBy())),
  MIN_ROWS(count("N", "Fit no group with fewer rows.")),
  MAX_GROUPS(
      count("N", "Reject the rows of further groups (default: " + DEFAULT_MAX_GROUPS + ").")),
  EXPIRE_AFTER,
  TIME(text("COLUMN", "Its rows' times."), model -> model.groupTimeFold().time()),
  /** It has no flag of its own, since {@code --time-unit} describes the files. */
  TIME_UNIT(null, model -> written(model.rowSpec().times().otherUnit())),
  TIME_ZONE(
      text("ZONE", "Its time zone, such as America/New_York (default: UTC)."),
      model -> written(model.rowSpec().times().otherZone())),
  HALF_LIFE(
      text("LENGTH", "Halve a row's weight at this age, such as 7d."),
      model -> unless(Duration.ZERO, Duration.ofMillis(model.decayAndWindow().halfLife()))),
  WINDOW(text("SIZE/STEP", "Keep only the newest rows, such as 30d/1d."), AccumulationKeys::window),
  MAX_FUTURE(text("LENGTH", "Reject a row that is further ahead of the clock.")),
  FOLDS(
      count("K", "Cross-validate it over so many folds."),
      model -> unless(1, model.groupTimeFold().folds())),
  FOLD(
      text("COLUMN", "Each row's fold, from 1 to K (default: dealt by position or key)."),
      model -> model.groupTimeFold().fold()),
  SAMPLE_ROWS,
  TRIGGER,
  GUARD,
  FIT;

  /** A command-line flag. Its name is the key's, with dashes for underscores. */
  public record Flag(Class<?> type, String paramLabel, String help) {}

  private interface Getter {
    /** Null for the default, so that a new key leaves the fingerprints of stored models alone. */
    @Nullable Object get(AccumulationKeys model);
  }

  static final List<String> NAMES = Stream.of(values()).map(ModelKey::key).toList();

  private final @Nullable Flag flag;
  private final Getter fingerprinted;

  ModelKey() {
    this(null);
  }

  ModelKey(@Nullable Flag flag) {
    this(flag, model -> null);
  }

  ModelKey(@Nullable Flag flag, Getter fingerprinted) {
    this.flag = flag;
    this.fingerprinted = fingerprinted;
  }

  /** The name in a model file. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Optional<Flag> flag() {
    return Optional.ofNullable(flag);
  }

  /** The key's value; empty if it is the default, or if the key is not part of the fingerprint. */
  Optional<Object> fingerprintedValue(AccumulationKeys model) {
    return Optional.ofNullable(fingerprinted.get(model));
  }

  private static Flag text(String paramLabel, String help) {
    return new Flag(String.class, paramLabel, help);
  }

  private static Flag count(String paramLabel, String help) {
    return new Flag(long.class, paramLabel, help);
  }

  private static @Nullable String written(@Nullable Object value) {
    return value == null ? null : value.toString();
  }

  private static @Nullable String inFormula(@Nullable Expression condition) {
    return condition == null ? null : condition.text(Notation.FORMULA);
  }

  private static @Nullable Object unless(Object byDefault, Object value) {
    return value.equals(byDefault) ? null : value;
  }
}
