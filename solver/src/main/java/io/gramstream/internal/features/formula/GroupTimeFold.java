package io.gramstream.internal.features.formula;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The model keys that give a row its group, event time and cross-validation fold.
 *
 * @param time the field with the row's time; null for its record's timestamp
 * @param folds the number of folds; 1 without cross-validation
 * @param fold the field with the row's fold; null to assign folds by position
 */
public record GroupTimeFold(
    List<String> groupBy, @Nullable String time, int folds, @Nullable String fold) {
  public static final GroupTimeFold NONE = new GroupTimeFold(List.of(), null, 1, null);

  public List<String> fields() {
    return Stream.concat(groupBy.stream(), Stream.of(time, fold).filter(Objects::nonNull)).toList();
  }
}
