package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.Fingerprints;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.ReplyHeaders;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.StoredRequest;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.solver.text.Spelling;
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
 * The requests before one task. A request is due when a barrier has come for each of its copies,
 * since the deltas shipped before them are then in the journal. It stays in the store until its
 * last reply, so after a crash it is answered again, in full.
 */
final class RefitRequests {
  private static final String PREFIX = "request/";

  /** A request that still lacks a barrier after this long was not written in full. */
  private static final long PATIENCE_MILLIS = Duration.ofDays(1).toMillis();

  private final KeyValueStore<String, byte[]> store;
  private final GroupStore groups;
  private final Map<String, ActiveModel> models;
  private final MergeOutput outbox;
  private final Map<String, List<PendingRefit>> byGroup = new HashMap<>();
  private final Set<String> open = new HashSet<>();

  RefitRequests(
      KeyValueStore<String, byte[]> store,
      GroupStore groups,
      Map<String, ActiveModel> models,
      MergeOutput outbox) {
    this.store = store;
    this.groups = groups;
    this.models = models;
    this.outbox = outbox;
  }

  /** Opens the stored requests that are due, and returns the groups that they ask for. */
  List<String> resume(long now) {
    List<StoredRequest> stored = new ArrayList<>();
    StageStores.forEach(
        store, PREFIX, (key, value) -> stored.add(StoredValueCodec.REQUEST.read(value)));
    return stored.stream().flatMap(request -> openIfDue(request, now).stream()).toList();
  }

  /** Takes a barrier, and returns the groups that are asked for if it was the last. */
  List<String> arrive(Barrier barrier, long now) {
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

  boolean askFor(String group) {
    return byGroup.containsKey(group);
  }

  /** The requests that wait for a group. Each must now get its {@link #answer}. */
  List<PendingRefit> take(String group) {
    return Objects.requireNonNullElse(byGroup.remove(group), List.of());
  }

  void answer(String group, FitTask.Answer answer, long now) {
    PendingRefit request = answer.request();
    answer.paths().forEach(path -> outbox.reply(request.asked(), path.path(), now));
    if (answer.error() != null) {
      outbox.reply(
          request.asked(),
          ReplyHeaders.ERROR,
          GroupAdmission.name(group) + ": " + answer.error(),
          now);
    }
    request.countAnswer();
    if (request.isAnswered()) {
      close(request.asked(), now);
    }
  }

  private List<String> openIfDue(StoredRequest stored, long now) {
    FitRequest asked = read(stored.getRequest());
    if (stored.getPartitions().size() < asked.getCopies()) {
      if (now - stored.getReceivedAt() > PATIENCE_MILLIS) {
        store.put(key(asked), null);
      }
      return List.of();
    }
    List<String> wanted = new ArrayList<>();
    if (!open.add(key(asked))) {
      return wanted;
    }
    try {
      PendingRefit request = new PendingRefit(asked, modelOf(asked));
      groups.forEachHead(
          request.keyPrefix(),
          (group, head) -> {
            if (!request.covers(head.getGroup())) {
              return;
            }
            if (!asked.getFit()) {
              outbox.reply(asked, ReplyHeaders.OLDEST, head.getOldest() + " " + group, now);
            } else {
              request.awaitAnswer();
              byGroup.computeIfAbsent(group, unused -> new ArrayList<>(1)).add(request);
              wanted.add(group);
            }
          });
    } catch (ModelException e) {
      outbox.reply(asked, ReplyHeaders.REFUSED, String.valueOf(e.getMessage()), now);
    }
    if (wanted.isEmpty()) {
      close(asked, now);
    }
    return wanted;
  }

  private ModelConfig modelOf(FitRequest asked) {
    ActiveModel served = models.get(asked.getModel());
    if (served == null) {
      throw new ModelException(
          "there is no model "
              + quote(asked.getModel())
              + Spelling.suggest(asked.getModel(), models.keySet()));
    }
    return served.model();
  }

  private void close(FitRequest asked, long now) {
    outbox.done(asked, now);
    open.remove(key(asked));
    store.put(key(asked), null);
  }

  private static FitRequest read(String json) {
    return Records.readRequest(json.getBytes(UTF_8));
  }

  private static String key(FitRequest asked) {
    Map<String, Object> parts = new HashMap<>();
    parts.put("id", Objects.requireNonNullElse(asked.getId(), ""));
    parts.put("model", asked.getModel());
    parts.put("group", new TreeMap<>(asked.getGroup()));
    parts.put("set", new TreeMap<>(asked.getSet()));
    parts.put("fit", asked.getFit());
    return PREFIX + Long.toHexString(Fingerprints.of(parts));
  }
}
