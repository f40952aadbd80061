package io.gramstream.internal.streams.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.config.Fingerprints;
import io.gramstream.internal.engine.fit.ReplyHeader;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.StoredRequest;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.StageStores;
import io.gramstream.records.Records;
import io.gramstream.schemas.FitRequest;
import io.gramstream.streams.errors.ModelException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The refit requests of one merge task. A request is due when a barrier has come from each
 * pre-aggregation task, since the deltas sent before the barriers are then in the journal. It stays
 * in the store until its last reply, so after a crash it is answered again, in full.
 */
final class RefitRequests {
  private static final String PREFIX = "request/";

  /** A request that still lacks a barrier after this long was not written in full. */
  private static final long INCOMPLETE_TTL_MILLIS = Duration.ofDays(1).toMillis();

  private final KeyValueStore<String, byte[]> store;
  private final GroupStore groups;
  private final ModelRoster models;
  private final MergeOutput output;
  private final Map<String, List<PendingRefit>> byGroup = new HashMap<>();
  private final Set<String> open = new HashSet<>();

  RefitRequests(
      KeyValueStore<String, byte[]> store,
      GroupStore groups,
      ModelRoster models,
      MergeOutput output) {
    this.store = store;
    this.groups = groups;
    this.models = models;
    this.output = output;
  }

  /** Opens the stored requests that are due, and returns the groups that they ask for. */
  List<String> restore(long now) {
    List<StoredRequest> stored = new ArrayList<>();
    StageStores.forEach(
        store, PREFIX, (key, value) -> stored.add(StoredValueCodec.REQUEST.read(value)));
    return stored.stream().flatMap(request -> openIfDue(request, now).stream()).toList();
  }

  /** Counts a barrier. If it is its request's last, returns the groups that are asked for. */
  List<String> onBarrier(Barrier barrier, long now) {
    String key = key(read(barrier.getRequest()));
    byte[] known = store.get(key);
    StoredRequest stored =
        known == null
            ? new StoredRequest(barrier.getRequest(), new ArrayList<>(), now)
            : StoredValueCodec.REQUEST.read(known);
    if (!stored.getPartitions().contains(barrier.getPartition())) {
      stored.getPartitions().add(barrier.getPartition());
    }
    store.put(key, StoredValueCodec.REQUEST.write(stored));
    return openIfDue(stored, now);
  }

  boolean isRequested(String group) {
    return byGroup.containsKey(group);
  }

  /** Removes the requests that wait for a group. Each must now get its {@link #answer}. */
  List<PendingRefit> take(String group) {
    return Objects.requireNonNullElse(byGroup.remove(group), List.of());
  }

  /** Answers each request that waits for a group with this error. */
  void refuse(String group, String cause, long now) {
    take(group)
        .forEach(request -> answer(group, new FitTask.Answer(request, List.of(), cause), now));
  }

  /** The same for all the groups whose keys have this prefix. */
  void refuseAll(String prefix, String cause, long now) {
    byGroup.keySet().stream()
        .filter(group -> group.startsWith(prefix))
        .toList()
        .forEach(group -> refuse(group, cause, now));
  }

  void answer(String group, FitTask.Answer answer, long now) {
    PendingRefit pending = answer.request();
    answer.paths().forEach(path -> output.reply(pending.request(), path.path(), now));
    if (answer.error() != null) {
      output.reply(
          pending.request(),
          ReplyHeader.ERROR,
          GroupAdmission.name(group) + ": " + answer.error(),
          now);
    }
    pending.countAnswer();
    if (pending.isAnswered()) {
      close(pending.request(), now);
    }
  }

  private List<String> openIfDue(StoredRequest stored, long now) {
    FitRequest request = read(stored.getRequest());
    if (stored.getPartitions().size() < request.getCopies()) {
      if (now - stored.getReceivedAt() > INCOMPLETE_TTL_MILLIS) {
        store.put(key(request), null);
      }
      return List.of();
    }
    List<String> wanted = new ArrayList<>();
    if (!open.add(key(request))) {
      return wanted;
    }
    try {
      PendingRefit pending = new PendingRefit(request, models.serving(request.getModel()).model());
      groups.forEachHead(
          pending.groups().keyPrefix(pending.model().id()),
          (group, head) -> {
            if (!pending.groups().covers(head.getGroup())) {
              return;
            }
            if (!request.getFit()) {
              output.reply(
                  request,
                  ReplyHeader.OLDEST,
                  head.getOldest() + " " + DeltaCodec.withoutGeneration(group),
                  now);
            } else {
              pending.awaitAnswer();
              byGroup.computeIfAbsent(group, unused -> new ArrayList<>(1)).add(pending);
              wanted.add(group);
            }
          });
    } catch (ModelException e) {
      output.reply(request, ReplyHeader.REFUSED, String.valueOf(e.getMessage()), now);
    }
    if (wanted.isEmpty()) {
      close(request, now);
    }
    return wanted;
  }

  private void close(FitRequest request, long now) {
    output.done(request, now);
    open.remove(key(request));
    store.put(key(request), null);
  }

  private static FitRequest read(String json) {
    return Records.readRequest(json.getBytes(UTF_8));
  }

  private static String key(FitRequest request) {
    Map<String, Object> parts = new HashMap<>();
    parts.put("id", Objects.requireNonNullElse(request.getId(), ""));
    parts.put("model", request.getModel());
    parts.put("group", new TreeMap<>(request.getGroup()));
    parts.put("set", new TreeMap<>(request.getSet()));
    parts.put("fit", request.getFit());
    return PREFIX + Long.toHexString(Fingerprints.of(parts));
  }
}
