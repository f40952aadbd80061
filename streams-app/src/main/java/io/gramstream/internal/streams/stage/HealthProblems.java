package io.gramstream.internal.streams.stage;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The problems that keep rows out of this instance's fits, for its health check and metrics.
 * Thread-safe.
 */
public final class HealthProblems {
  /** The advice that ends a message when a model's statistics cannot be continued. */
  public static final String REBUILD =
      "rebuild the model from its topic with 'gramstream apply --rebuild', or give it a new name";

  /** What has stopped. */
  public enum ProblemKind {
    /** A group takes no more rows. */
    GROUP,
    /** A model takes no more events from a partition. */
    PARTITION,
    /** The schema registry refuses the credentials. */
    REGISTRY;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** How many problems of a kind there are, and the message of one of them. */
  public record ProblemSummary(ProblemKind kind, int count, String example) {}

  private final Map<Scope, Map<String, String>> messages = new LinkedHashMap<>();

  /** The problems of one run of one task. Closing it clears them. */
  public final class Scope {
    private final ProblemKind kind;

    private Scope(ProblemKind kind) {
      this.kind = kind;
    }

    /** Reports a problem under a key of the caller's choice. */
    public void report(String key, String message) {
      synchronized (messages) {
        messages.computeIfAbsent(this, unused -> new LinkedHashMap<>()).put(key, message);
      }
    }

    public void resolve(String key) {
      synchronized (messages) {
        Map<String, String> own = messages.get(this);
        if (own != null && own.remove(key) != null && own.isEmpty()) {
          messages.remove(this);
        }
      }
    }

    /** Resolves those whose keys have this prefix. */
    public void resolveAll(String prefix) {
      synchronized (messages) {
        List.copyOf(messages.getOrDefault(this, Map.of()).keySet()).stream()
            .filter(key -> key.startsWith(prefix))
            .forEach(this::resolve);
      }
    }

    public void close() {
      synchronized (messages) {
        messages.remove(this);
      }
    }
  }

  public Scope open(ProblemKind kind) {
    return new Scope(kind);
  }

  /** A summary of each kind that has any. */
  public List<ProblemSummary> summaries() {
    Map<ProblemKind, ProblemSummary> byKind = new EnumMap<>(ProblemKind.class);
    synchronized (messages) {
      messages.forEach(
          (scope, own) ->
              byKind.merge(
                  scope.kind,
                  new ProblemSummary(scope.kind, own.size(), own.values().iterator().next()),
                  (a, b) -> new ProblemSummary(a.kind(), a.count() + b.count(), a.example())));
    }
    return List.copyOf(byKind.values());
  }
}
