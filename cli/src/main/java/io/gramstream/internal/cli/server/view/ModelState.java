package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.counts.EventCounts;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Where a model is in its life. */
public enum ModelState {
  /** It takes events, and publishes its fits. */
  LIVE,
  /** It is new, and publishes nothing until it has read its topic. */
  CATCHING_UP,
  /** It is live, and a new definition is catching up. */
  REBUILDING,
  /** A fault keeps it from taking the events of some partition, or of all. */
  STOPPED,
  /** It has left the model file, and keeps its state and its last fits. */
  PARKED,
  /** Its state and fits are being deleted. */
  PRUNING;

  /** That of a model which runs, given what is known of its events. */
  public static ModelState of(Generation serving, Catalog catalog, Optional<EventCounts> events) {
    if (catalog.running().stream()
            .filter(each -> each.model().name().equals(serving.model().name()))
            .count()
        > 1) {
      return REBUILDING;
    }
    if (events.map(EventCounts::stopped).isPresent()
        || events.map(EventCounts::stoppedPartition).isPresent()) {
      return STOPPED;
    }
    return serving.stored().getSince() > catalog.revision().getCaughtUp() ? CATCHING_UP : LIVE;
  }

  /** The models that do not run, by name. */
  public static Map<String, ModelState> ofOthers(Catalog catalog) {
    Map<String, ModelState> states = new TreeMap<>();
    catalog
        .revision()
        .getGenerations()
        .forEach(stored -> states.put(stored.getName(), stored.getDropped() ? PRUNING : PARKED));
    catalog.running().forEach(each -> states.remove(each.model().name()));
    return states;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
