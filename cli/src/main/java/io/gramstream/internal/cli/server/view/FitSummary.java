package io.gramstream.internal.cli.server.view;

import java.util.List;

/**
 * The figures of one fit's newest version, and where its record lies on the coefficients topic.
 *
 * @param group the values of the model's {@code group_by} fields, in their order
 * @param forwardError NaN if it has none
 */
public record FitSummary(
    String key,
    List<String> group,
    String target,
    long version,
    long rows,
    long fittedAt,
    double forwardError,
    long forwardRows,
    int partition,
    long offset,
    long timestamp) {

  /** Whether the group's values or the target hold this text, in any case. */
  boolean mentions(String text) {
    return holds(target, text) || group.stream().anyMatch(value -> holds(value, text));
  }

  private static boolean holds(String whole, String part) {
    for (int at = 0; at + part.length() <= whole.length(); at++) {
      if (whole.regionMatches(true, at, part, 0, part.length())) {
        return true;
      }
    }
    return false;
  }
}
