package io.gramstream.internal.solver.algorithm.ols;

import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.internal.solver.text.Spelling;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The warning about aliased features, which an unpenalised fit cannot tell from earlier ones. */
public final class AliasedWarning {
  private static final int MAX_NAMES = 50;

  private AliasedWarning() {}

  /** The warning, unless the fit keeps every feature. */
  public static Optional<String> warning(StandardizedDesign design, ActiveSet kept) {
    List<String> names =
        IntStream.range(0, design.size())
            .filter(j -> !kept.contains(j))
            .mapToObj(design.features()::get)
            .toList();
    return warning(names, design.hasIntercept());
  }

  /** The same for these names, if there are any. */
  public static Optional<String> warning(List<String> names, boolean intercept) {
    if (names.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "aliased with earlier features%s, as far as the Gram matrix can tell, and set to 0: %s"
            .formatted(intercept ? " or the intercept" : "", Spelling.list(names, MAX_NAMES)));
  }
}
