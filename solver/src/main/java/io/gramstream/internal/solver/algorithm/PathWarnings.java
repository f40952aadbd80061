package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.stream.Stream;

/** Adds warnings to finished paths. */
public final class PathWarnings {
  private PathWarnings() {}

  /** The path with one more warning. */
  public static RegressionPath add(RegressionPath path, String warning) {
    return add(path, List.of(warning));
  }

  /** The path with more warnings, or the same path if there are none. */
  public static RegressionPath add(RegressionPath path, List<String> warnings) {
    if (warnings.isEmpty()) {
      return path;
    }
    List<String> all = Stream.concat(path.warnings().stream(), warnings.stream()).toList();
    return PathBuilder.from(path).warnings(all).build();
  }
}
