package io.gramstream.internal.cli.input.source;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The wanted fields that no record has had yet. Records may leave out what is null, so only the end
 * of the last file shows that a name is wrong.
 */
public final class UnseenFields {
  private final boolean oneFile;
  private final Set<String> seen = new HashSet<>();
  private final Map<String, String> refusals = new LinkedHashMap<>();

  public UnseenFields(int files) {
    oneFile = files == 1;
  }

  public void see(String field) {
    seen.add(field);
    refusals.remove(field);
  }

  public void await(String field, Supplier<String> refusal) {
    if (!seen.contains(field)) {
      refusals.computeIfAbsent(field, unused -> refusal.get());
    }
  }

  public List<String> awaited() {
    return refusals.isEmpty() ? List.of() : List.copyOf(refusals.keySet());
  }

  /** Notes that every record of a file has been looked at. */
  public void endOfFile() {
    if (oneFile) {
      end();
    }
  }

  /** Refuses a field that is still awaited. */
  public void end() {
    if (!refusals.isEmpty()) {
      throw new MissingFieldException(refusals.values().iterator().next());
    }
  }
}
