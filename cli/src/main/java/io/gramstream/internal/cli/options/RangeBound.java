package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.features.expression.Times;
import io.gramstream.internal.solver.text.Spelling;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/**
 * The value of {@code --from} or {@code --to}: an event time, one offset for all partitions, or
 * offsets by partition.
 *
 * @param time {@link Times#NONE} for offsets
 * @param offsets by partition, or under {@link #ALL_PARTITIONS}
 */
public record RangeBound(long time, Map<Integer, Long> offsets) {
  static final RangeBound OPEN = new RangeBound(Times.NONE, Map.of());

  private static final int ALL_PARTITIONS = -1;

  /** A number with more digits is a time in milliseconds: one after March 1973. */
  private static final Pattern OFFSET = Pattern.compile("\\d{1,11}");

  private static final Pattern PARTITION_OFFSET = Pattern.compile("(\\d{1,9}):(\\d{1,18})");

  public static RangeBound parse(String written) {
    String text = written.strip();
    if (OFFSET.matcher(text).matches()) {
      return new RangeBound(Times.NONE, Map.of(ALL_PARTITIONS, Long.valueOf(text)));
    }
    long time = text.matches("\\d{4}-.+|\\d+") ? Times.parse(text) : Times.NONE;
    if (time != Times.NONE) {
      return new RangeBound(time, Map.of());
    }
    Map<Integer, Long> offsets = new TreeMap<>();
    for (String part : text.split(",", -1)) {
      Matcher pair = PARTITION_OFFSET.matcher(part.strip());
      if (!pair.matches()
          || offsets.put(Integer.valueOf(pair.group(1)), Long.valueOf(pair.group(2))) != null) {
        throw new TypeConversionException(
            Spelling.quote(written)
                + " is no time like 2025-03-01 or 2025-03-01T12:00Z, offset like 5000, or offsets"
                + " by partition like 0:5000,1:4200");
      }
    }
    return new RangeBound(Times.NONE, offsets);
  }

  long timeOr(long otherwise) {
    return time == Times.NONE ? otherwise : time;
  }

  public long offsetOr(int partition, long otherwise) {
    return offsets.getOrDefault(partition, offsets.getOrDefault(ALL_PARTITIONS, otherwise));
  }

  /** Rejects a partition that the topic does not have. */
  public void check(String option, String topic, int partitions) {
    for (int partition : offsets.keySet()) {
      if (partition >= partitions) {
        throw CommandException.usage(
            "%s names partition %s, and %s has %s"
                .formatted(option, partition, topic, NumberFormats.count(partitions, "partition")));
      }
    }
  }
}
