package io.gramstream.internal.cli.input.source;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Tracks the requested fields that no record has had yet. Records may omit nulls, so only the end
 * of the last file proves a name wrong.
 */
public final class UnseenFields {
  private boolean oneFile;
  private final Set<String> seen = new HashSet<>();
  private final Map<String, String> errors = new LinkedHashMap<>();

  public UnseenFields(int files) {
    oneFile = files == 1;
  }

  /** Call when a file turns out to be an archive of several. */
  public void expectSeveralFiles() {
    oneFile = false;
  }

  public void markSeen(String field) {
    seen.add(field);
    errors.remove(field);
  }

  public void expect(String field, Supplier<String> error) {
    if (!seen.contains(field)) {
      errors.computeIfAbsent(field, unused -> error.get());
    }
  }

  public List<String> unseen() {
    return errors.isEmpty() ? List.of() : List.copyOf(errors.keySet());
  }

  /** Call after the last record of each file. */
  public void endOfFile() {
    if (oneFile) {
      requireAllSeen();
    }
  }

  /** Throws {@link MissingFieldException} if a field was never seen. */
  public void requireAllSeen() {
    if (!errors.isEmpty()) {
      throw new MissingFieldException(errors.values().iterator().next());
    }
  }
}
