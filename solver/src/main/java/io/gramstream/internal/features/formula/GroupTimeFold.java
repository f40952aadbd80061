package io.gramstream.internal.features.formula;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys that say where a row belongs: its group, its time and its fold.
 *
 * @param time the field with the row's time; null for its record's timestamp
 * @param folds the number of folds; 1 without cross-validation
 * @param fold the field with the row's fold; null to deal rows by their position
 */
public record GroupTimeFold(
    List<String> groupBy, @Nullable String time, int folds, @Nullable String fold) {
  public static final GroupTimeFold NONE = new GroupTimeFold(List.of(), null, 1, null);

  /** The fields that it reads. */
  public List<String> fields() {
    return Stream.concat(groupBy.stream(), Stream.of(time, fold).filter(Objects::nonNull)).toList();
  }
}
