package io.gramstream.internal.cli.input.source;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds fields among a file's names, which may differ from them in case, spacing and accents' form.
 */
public final class FieldNames {
  public static final int ABSENT = -1;

  private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");

  private final List<String> names;
  private final Set<String> wanted;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> loose = new HashMap<>();

  /** A name that is itself among the {@code wanted} fields stands for no other. */
  public FieldNames(List<String> names, Collection<String> wanted) {
    this.names = names;
    this.wanted = new HashSet<>(wanted);
    for (int i = 0; i < names.size(); i++) {
      exact.putIfAbsent(names.get(i), i);
    }
  }

  /** Where the field is, or else the only name like it; {@link #ABSENT} if there is neither. */
  public int indexOf(String field) {
    Integer index = exact.get(field);
    if (index != null) {
      return index;
    }
    if (loose.isEmpty()) {
      exact.forEach(
          (name, i) -> {
            if (!wanted.contains(name)) {
              loose.merge(folded(name), i, (one, other) -> ABSENT);
            }
          });
    }
    return loose.getOrDefault(folded(field), ABSENT);
  }

  /** The names, with each that stands for a wanted field spelled as that field is. */
  public List<String> asWanted() {
    List<String> spelled = new ArrayList<>(names);
    for (String field : wanted) {
      int index = indexOf(field);
      if (index != ABSENT) {
        spelled.set(index, field);
      }
    }
    return spelled;
  }

  /** What is the same in all the spellings of a name. */
  public static String folded(String name) {
    String spaced = SPACES.matcher(Normalizer.normalize(name, Normalizer.Form.NFC)).replaceAll(" ");
    return spaced.strip().toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }
}
