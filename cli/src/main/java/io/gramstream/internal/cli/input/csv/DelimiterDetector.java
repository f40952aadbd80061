package io.gramstream.internal.cli.input.csv;

import io.gramstream.internal.cli.input.locale.NumberText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Sniffs the delimiter of a CSV file: the character that most lines have equally often. */
final class DelimiterDetector {
  /** In a tie the earlier wins, since commas are also found in numbers and names. */
  private static final String CANDIDATES = "\t;|, ";

  private static final int COMMA = CANDIDATES.indexOf(',');
  private static final int SPACE = CANDIDATES.indexOf(' ');

  /** How many lines agree on how many delimiters. */
  private record Agreement(int lines, int count) {
    boolean beats(Agreement other) {
      return lines > other.lines || (lines == 1 && other.lines == 1 && count > other.count);
    }
  }

  private DelimiterDetector() {}

  /** The delimiter of a sample; a comma unless there is evidence for another. */
  static char of(String sample, boolean startsWithHeader) {
    List<int[]> lines = count(sample);
    int best = COMMA;
    Agreement strongest = new Agreement(0, 0);
    for (int candidate = 0; candidate <= COMMA && !lines.isEmpty(); candidate++) {
      Agreement current = agreement(lines, candidate);
      boolean possible =
          startsWithHeader
              ? lines.get(0)[candidate] > 0
              : candidate == COMMA || 3 * current.lines() >= lines.size();
      if (possible && current.beats(strongest)) {
        best = candidate;
        strongest = current;
      }
    }
    return isSpaceDelimited(lines, sample) && strongest.lines() < lines.size()
        ? ' '
        : CANDIDATES.charAt(best);
  }

  /** Spaces delimit only if the header has no other delimiter, over even rows with numbers. */
  private static boolean isSpaceDelimited(List<int[]> lines, String sample) {
    if (lines.size() < 2 || Arrays.stream(lines.get(0), 0, SPACE).anyMatch(count -> count > 0)) {
      return false;
    }
    int header = lines.get(0)[SPACE];
    Agreement rows = agreement(lines.subList(1, lines.size()), SPACE);
    String second = sample.lines().filter(line -> !line.isBlank()).skip(1).findFirst().orElse("");
    return rows.lines() >= Math.max(1, lines.size() - 2)
        && (rows.count() == header || (rows.count() == header + 1 && sample.startsWith("\"")))
        && Arrays.stream(second.split(" ")).anyMatch(word -> NumberText.of(word) != null);
  }

  private static Agreement agreement(List<int[]> lines, int candidate) {
    Map<Integer, Integer> linesWith = new HashMap<>();
    Agreement strongest = new Agreement(0, 0);
    for (int[] line : lines) {
      if (line[candidate] > 0) {
        int agreeing = linesWith.merge(line[candidate], 1, Integer::sum);
        Agreement current = new Agreement(agreeing, line[candidate]);
        strongest = current.beats(strongest) ? current : strongest;
      }
    }
    return strongest;
  }

  /** How often each line that is not blank has each candidate, outside quotes. */
  private static List<int[]> count(String sample) {
    List<int[]> lines = new ArrayList<>();
    int[] counts = new int[CANDIDATES.length()];
    boolean quoted = false;
    boolean blank = true;
    char before = ' ';
    for (int i = 0; i <= sample.length(); i++) {
      char c = i < sample.length() ? sample.charAt(i) : '\n';
      int candidate = CANDIDATES.indexOf(c);
      if (c == '"') {
        quoted = !quoted && (blank || before == '"' || CANDIDATES.indexOf(before) >= 0);
      }
      if (i == sample.length() || (!quoted && (c == '\n' || c == '\r'))) {
        if (!blank) {
          counts[SPACE] -= before == ' ' ? 1 : 0;
          lines.add(counts);
        }
        counts = new int[counts.length];
        blank = true;
      } else if (candidate < 0) {
        blank = false;
      } else if (!quoted && (c != ' ' || (!blank && before != ' '))) {
        counts[candidate]++;
      }
      before = c;
    }
    return lines;
  }
}
