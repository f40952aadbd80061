package io.gramstream.internal.solver.loss;

import java.util.List;

/**
 * Finds the loss of a {@code Family}. That public enum may not expose an internal type, so it
 * registers its losses here as it is initialised; naming it here would make a package cycle.
 */
public final class FamilyLosses {
  private static volatile List<Loss> byOrdinal = List.of();

  private FamilyLosses() {}

  public static void register(List<Loss> losses) {
    byOrdinal = losses;
  }

  @SuppressWarnings("EnumOrdinal") // The list is in the order of values(), and is never stored.
  public static Loss of(Enum<?> family) {
    return byOrdinal.get(family.ordinal());
  }

  /** The same, with this power if the family is Tweedie's. */
  public static Loss of(Enum<?> family, double power) {
    return of(family) instanceof TweedieLoss ? new TweedieLoss(power) : of(family);
  }
}
