package io.gramstream.internal.features.formula;

import io.gramstream.family.Family;
import org.jspecify.annotations.Nullable;

/**
 * The settings that determine how an event is encoded as a row.
 *
 * @param weight the field that holds a row's weight
 * @param offset the field that is a known part of the linear predictor
 * @param missingIsZero whether a missing feature or offset counts as 0; if not, the row is skipped
 */
public record RowSpec(
    Formula formula,
    @Nullable String weight,
    @Nullable String offset,
    boolean missingIsZero,
    Response response) {
  /** The spec of a gaussian model. */
  public RowSpec(
      Formula formula, @Nullable String weight, @Nullable String offset, boolean missingIsZero) {
    this(formula, weight, offset, missingIsZero, Response.GAUSSIAN);
  }

  public Family family() {
    return response.family();
  }
}
