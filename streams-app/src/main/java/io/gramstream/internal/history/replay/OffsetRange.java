package io.gramstream.internal.history.replay;

import java.util.List;
import java.util.stream.Collectors;

/** Offsets of one partition, {@code from} inclusive and {@code to} exclusive. */
public record OffsetRange(int partition, long from, long to) {
  private static final int MAX_NAMED = 3;

  public long length() {
    return Math.max(0, to - from);
  }

  /** The part of it that lies before this offset. */
  public OffsetRange before(long offset) {
    return new OffsetRange(partition, from, Math.min(to, offset));
  }

  /** Such as "offsets 0 to 99 of sales-2", for ranges that are not empty. */
  public static String describe(String topic, List<OffsetRange> ranges) {
    String named =
        ranges.stream()
            .limit(MAX_NAMED)
            .map(s -> "%s to %s of %s-%s".formatted(s.from, s.to - 1, topic, s.partition))
            .collect(Collectors.joining(", "));
    int others = ranges.size() - MAX_NAMED;
    return "offsets " + named + (others > 0 ? " and some of " + others + " more" : "");
  }
}
