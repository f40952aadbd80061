package io.gramstream.internal.cli.server.view;

import java.util.List;

/**
 * A summary of one fit's newest version, and the position of its record on the coefficients topic.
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

  /** Whether the target or a group value contains this text, ignoring case. */
  boolean matches(String text) {
    return containsIgnoreCase(target, text)
        || group.stream().anyMatch(value -> containsIgnoreCase(value, text));
  }

  private static boolean containsIgnoreCase(String whole, String part) {
    for (int at = 0; at + part.length() <= whole.length(); at++) {
      if (whole.regionMatches(true, at, part, 0, part.length())) {
        return true;
      }
    }
    return false;
  }
}
