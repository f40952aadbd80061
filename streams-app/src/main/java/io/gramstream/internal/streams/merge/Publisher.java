package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.config.AccumulationKeys;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.engine.fit.EncodedFit;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.GroupVersions;
import io.gramstream.internal.schemas.KeptVersion;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.StoredPin;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.state.MissingChunkException;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides what the output topics hold for each group: the newest fit, a pinned one, or nothing.
 *
 * <p>It keeps a {@link GroupVersions} under the model's name, and not under a generation's id. So
 * versions go on rising, and pins hold, through a rebuild. Every key here is of that form.
 */
final class Publisher {
  static final String PREFIX = "versions/";

  private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);

  private final KeyValueStore<String, byte[]> store;
  private final MergeOutput output;
  private final KeptVersions kept;
  private final LogRateLimiter guardWarnings = new LogRateLimiter();
  private final LogRateLimiter jumpWarnings = new LogRateLimiter();

  Publisher(KeyValueStore<String, byte[]> store, MergeOutput output) {
    this.store = store;
    this.output = output;
    kept = new KeptVersions(store);
  }

  /**
   * What has been published for the group of this head. Release 0.1.0 wrote only the head.
   *
   * @param fields and {@code targets} those of the head's generation
   */
  GroupVersions read(GroupHead head, List<String> fields, List<String> targets) {
    byte[] stored = store.get(PREFIX + keyOf(head));
    GroupVersions group =
        stored == null
            ? new GroupVersions(Map.of(), 0L, 0L, List.of(), List.of(), List.of(), null, null)
            : LifecycleCodecs.GROUP_VERSIONS.read(stored);
    if (head.getVersion() > group.getVersion()) {
      String name = ModelIds.name(head.getModel());
      List<String> keys =
          targets.stream().map(target -> Topics.key(name, head.getGroup(), target)).toList();
      Map<String, String> values = new HashMap<>();
      for (int i = 0; i < Math.min(fields.size(), head.getGroup().size()); i++) {
        values.put(fields.get(i), head.getGroup().get(i));
      }
      group =
          new GroupVersions(values, head.getVersion(), 0L, keys, keys, group.getKept(), null, null);
    }
    return group;
  }

  GroupVersions read(GroupHead head, ModelConfig model) {
    AccumulationKeys keys = model.accumulation();
    return read(head, keys.groupTimeFold().groupBy(), keys.rowSpec().formula().targetNames());
  }

  static String keyOf(GroupHead head) {
    return DeltaCodec.key(ModelIds.name(head.getModel()), head.getGroup());
  }

  void save(String key, GroupVersions group) {
    store.put(PREFIX + key, LifecycleCodecs.GROUP_VERSIONS.write(group));
  }

  /**
   * Publishes a fit's paths, and its coefficients unless the group is pinned, or the guard pins it
   * now.
   */
  void publish(String key, GroupVersions group, FitTask.Fitted fit, int versionsKept, long now) {
    if (fit.jumpWarning() != null && jumpWarnings.tryAcquire(now)) {
      LOG.warn("{}: {}{}", GroupAdmission.name(key), fit.jumpWarning(), jumpWarnings.suffix());
    }
    if (fit.tripped() && group.getPin() == null && !group.getPathKeys().isEmpty()) {
      pinByGuard(key, group, Objects.requireNonNull(fit.jumpWarning()), now);
    }
    List<String> keys = fit.records().stream().map(EncodedFit::key).toList();
    fit.records()
        .forEach(record -> output.send(RoutedValue.Route.PATH, record.key(), record.path(), now));
    writeTombstones(RoutedValue.Route.PATH, group.getPathKeys(), keys, now);
    group.setPathKeys(keys);
    if (group.getPin() == null) {
      serve(group, fit.records(), now);
    }
    group.setGroup(fit.group());
    group.setVersion(fit.summary().getVersion());
    group.setGeneration(fit.summary().getGeneration());
    group.setTests(fit.tests());
    kept.add(key, group, fit.summary(), fit.kept(), versionsKept);
    save(key, group);
  }

  /** Takes back a fit whose rows are gone. A pin still holds its coefficients. */
  void withdraw(String key, GroupVersions group, long now) {
    writeTombstones(RoutedValue.Route.PATH, group.getPathKeys(), List.of(), now);
    group.setPathKeys(List.of());
    if (group.getPin() == null) {
      serve(group, List.of(), now);
    }
    group.setTests(null);
    save(key, group);
  }

  /** The same, and unless it is pinned, only its last version's number stays. */
  void withdrawAndClear(String key, GroupVersions group, long now) {
    if (group.getPin() == null) {
      kept.clear(key, group);
    }
    withdraw(key, group, now);
  }

  /** The same for a group that has expired, whose versions start again unless it is pinned. */
  void expire(String key, GroupVersions group, long now) {
    withdrawAndClear(key, group, now);
    if (group.getPin() == null) {
      store.put(PREFIX + key, null);
    }
  }

  /** Deletes all that a group has, pinned or not. */
  void delete(String key, GroupVersions group, long now) {
    release(group, List.of(), now);
    expire(key, group, now);
  }

  /**
   * Holds a group's coefficients at a version.
   *
   * @throws ModelException if that version is not kept
   */
  void pin(String key, GroupVersions group, StoredPin pin, long now) {
    KeptVersion version =
        KeptVersions.find(group, pin.getVersion())
            .orElseThrow(() -> notKept(group, pin.getVersion()));
    List<PathRecord> paths = kept.read(key, version);
    paths.forEach(path -> FitExtensions.setPin(path, pin));
    List<EncodedFit> records = output.encoder().encode(paths);
    release(group, records.stream().map(EncodedFit::key).toList(), now);
    records.forEach(
        record -> output.send(RoutedValue.Route.PINNED, record.key(), record.path(), now));
    serve(group, records, now);
    group.setPin(pin);
    save(key, group);
  }

  /** Publishes the newest fit of a pinned group, or tombstones if that was withdrawn. */
  void unpin(String key, GroupVersions group, long now) {
    List<PathRecord> newest =
        group.getPathKeys().isEmpty()
            ? List.of()
            : kept.read(
                key,
                KeptVersions.find(group, group.getVersion())
                    .orElseThrow(() -> notKept(group, group.getVersion())));
    List<EncodedFit> records = output.encoder().encode(newest);
    release(group, List.of(), now);
    serve(group, records, now);
    save(key, group);
  }

  private void pinByGuard(String key, GroupVersions group, String reason, long now) {
    StoredPin pin = new StoredPin(group.getVersion(), reason, now);
    try {
      pin(key, group, pin, now);
    } catch (MissingChunkException | IllegalStateException e) {
      // The topic has that version already, and the bad fit must not replace it.
      group.setPin(pin);
      LOG.error(
          "{} is pinned, but its record cannot say so: {}",
          GroupAdmission.name(key),
          e.getMessage());
    }
    if (guardWarnings.tryAcquire(now)) {
      LOG.warn(
          "the guard has pinned {} at version {}; newer fits are held back until 'unpin'{}",
          GroupAdmission.name(key),
          group.getVersion(),
          guardWarnings.suffix());
    }
  }

  /**
   * Ends a pin, if there is one, and deletes its paths but for those that are about to be replaced.
   */
  private void release(GroupVersions group, List<String> replaced, long now) {
    if (group.getPin() != null) {
      writeTombstones(RoutedValue.Route.PINNED, group.getServedKeys(), replaced, now);
      group.setPin(null);
    }
  }

  /** Makes these the group's only records on the coefficients topic. */
  private void serve(GroupVersions group, List<EncodedFit> records, long now) {
    List<String> keys = records.stream().map(EncodedFit::key).toList();
    records.forEach(
        record ->
            output.send(RoutedValue.Route.COEFFICIENTS, record.key(), record.coefficients(), now));
    writeTombstones(RoutedValue.Route.COEFFICIENTS, group.getServedKeys(), keys, now);
    group.setServedKeys(keys);
  }

  private void writeTombstones(
      RoutedValue.Route route, List<String> keys, List<String> staying, long now) {
    if (!keys.equals(staying)) {
      keys.stream()
          .filter(key -> !staying.contains(key))
          .forEach(key -> output.writeTombstone(route, key, now));
    }
  }

  private static ModelException notKept(GroupVersions group, long version) {
    if (version == group.getVersion()) {
      return new ModelException("its fit is from a release that kept no versions; refit it first");
    }
    return new ModelException(
        "version %d is not kept; those that are: %s"
            .formatted(
                version,
                group.getKept().isEmpty()
                    ? "none"
                    : group.getKept().stream()
                        .map(each -> String.valueOf(each.getVersion()))
                        .collect(Collectors.joining(", "))));
  }
}
