package io.gramstream.internal.client;

import io.gramstream.schemas.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts the records of multinomial fits together. Each class has a key, and so a partition, of its
 * own: a class's records come in order, but in no order with the other classes'. A fit is served
 * once all the classes that its formula states have come, and until the next is whole or all its
 * classes have tombstones. Versions are never compared, since a pin takes them back.
 *
 * <p>Not thread-safe.
 *
 * @param <T> what is kept of a record
 */
public final class ClassAssembler<T> {
  /** How many fits one class may be ahead of another before the oldest is given up. */
  private static final int MAX_WAITING = 8;

  /** A transaction's markers reach its partitions within moments of each other. */
  private static final Duration SETTLING_TIME = Duration.ofSeconds(2);

  /** One class's record. Its serial number tells two publications of one fit apart. */
  private record Part<T>(long serial, ClassTag tag, Slot<T> slot, long publishedAt, T value) {}

  /** One key's records, oldest first, from the one that was last whole. A tombstone empties it. */
  private static final class Slot<T> {
    final List<Part<T>> parts = new ArrayList<>();
    int partition;
    long publishedAt = Long.MIN_VALUE;

    /** False for a stale record: keys move when a topic gains partitions. */
    boolean advance(int to, long time) {
      if (to != partition && time < publishedAt) {
        return false;
      }
      partition = to;
      publishedAt = time;
      return true;
    }
  }

  private final BiConsumer<String, List<T>> listener;
  private final Map<String, Series> byFitKey = new HashMap<>();
  private final Map<String, Series> byClassKey = new HashMap<>();
  private @Nullable Set<Series> awaited;
  private long deadline;
  private long received;

  /**
   * The listener gets a fit's key and its classes in order, or no class when it is withdrawn. That
   * key is one that no record has.
   */
  public ClassAssembler(BiConsumer<String, List<T>> listener) {
    this.listener = listener;
  }

  /** The key of a whole fit, given the one that a plain fit of its target would have. */
  public static String fitKey(String plainKey) {
    return plainKey + "=";
  }

  /** Takes one class's record, under a key of the form of {@link Topics#key}. */
  public void put(String key, int partition, long publishedAt, ClassTag tag, T value) {
    String fitKey =
        fitKey(
            key.substring(0, Math.max(0, key.lastIndexOf('/')))
                + Topics.key("", List.of(), tag.target()));
    Series series = byFitKey.computeIfAbsent(fitKey, Series::new);
    byClassKey.put(key, series);
    Slot<T> slot = series.slots.computeIfAbsent(key, unused -> new Slot<>());
    if (slot.advance(partition, publishedAt)) {
      series.add(new Part<>(received++, tag, slot, publishedAt, value));
    }
  }

  /** Takes a tombstone, of any key. */
  public void remove(String key, int partition, long publishedAt) {
    Series series = byClassKey.get(key);
    Slot<T> slot = series == null ? null : series.slots.get(key);
    if (series != null && slot != null && slot.advance(partition, publishedAt)) {
      series.empty(slot);
    }
  }

  /** The records that wait for the other classes of their fit: the newest of each such key. */
  public List<T> waiting() {
    return byFitKey.values().stream().flatMap(Series::waiting).map(Part::value).toList();
  }

  /**
   * Whether the fits that were in part at the first call have become whole since, or have had their
   * time. A reader asks from when it reaches the ends of the partitions, which can cut a fit in
   * two.
   */
  public boolean hasSettled() {
    if (awaited == null) {
      awaited = new HashSet<>(byFitKey.values());
      deadline = System.nanoTime() + SETTLING_TIME.toNanos();
    }
    boolean late = System.nanoTime() - deadline >= 0;
    awaited.removeIf(series -> late || series.waiting().findAny().isEmpty());
    return awaited.isEmpty();
  }

  /** The fits of one model, group and target. */
  private final class Series {
    final String fitKey;
    final Map<String, Slot<T>> slots = new HashMap<>();
    List<Part<T>> served = List.of();

    Series(String fitKey) {
      this.fitKey = fitKey;
    }

    void add(Part<T> part) {
      List<Part<T>> parts = part.slot().parts;
      parts.add(part);
      if (parts.size() > MAX_WAITING) {
        parts.remove(0);
      }
      List<Part<T>> fit = whole(part);
      if (fit.isEmpty()) {
        return;
      }
      for (Part<T> each : fit) {
        List<Part<T>> ofKey = each.slot().parts;
        ofKey.subList(0, ofKey.lastIndexOf(each)).clear();
      }
      // A shared key tells which of two fits is the later. Without one, only their times do.
      if (!isHeld(served) || part.publishedAt() >= served.get(0).publishedAt()) {
        serve(fit);
      }
    }

    void empty(Slot<T> slot) {
      slot.parts.clear();
      if (!served.isEmpty() && served.stream().allMatch(part -> part.slot().parts.isEmpty())) {
        serve(
            parts()
                .map(this::whole)
                .filter(fit -> !fit.isEmpty())
                .max(Comparator.comparingLong(fit -> fit.get(0).publishedAt()))
                .orElse(List.of()));
      }
      if (parts().findAny().isEmpty()) {
        byFitKey.remove(fitKey);
        slots.keySet().forEach(byClassKey::remove);
      }
    }

    Stream<Part<T>> waiting() {
      return slots.values().stream()
          .filter(slot -> !slot.parts.isEmpty())
          .map(slot -> slot.parts.get(slot.parts.size() - 1))
          .filter(part -> !served.contains(part));
    }

    /** The classes of this record's fit, in order; none unless all have come. */
    private List<Part<T>> whole(Part<T> of) {
      Map<Integer, Part<T>> found = new HashMap<>();
      parts()
          .filter(part -> part.tag().stamp().equals(of.tag().stamp()))
          .forEach(part -> found.put(part.tag().index(), part));
      return found.size() < of.tag().classes().size()
          ? List.of()
          : found.values().stream().sorted(Comparator.comparingInt(p -> p.tag().index())).toList();
    }

    /** Whether there is such a fit, and none of its records has been replaced or deleted. */
    private boolean isHeld(List<Part<T>> fit) {
      return !fit.isEmpty() && fit.stream().allMatch(part -> part.slot().parts.contains(part));
    }

    private Stream<Part<T>> parts() {
      return slots.values().stream().flatMap(slot -> slot.parts.stream());
    }

    private void serve(List<Part<T>> fit) {
      served = fit;
      if (awaited != null) {
        awaited.remove(this);
      }
      listener.accept(fitKey, fit.stream().map(Part::value).toList());
    }
  }
}
