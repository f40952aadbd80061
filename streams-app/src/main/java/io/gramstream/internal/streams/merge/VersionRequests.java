package io.gramstream.internal.streams.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.engine.fit.ReplyHeader;
import io.gramstream.internal.engine.fit.VersionRequest;
import io.gramstream.internal.schemas.GroupHead;
import io.gramstream.internal.schemas.GroupVersions;
import io.gramstream.internal.schemas.KeptVersion;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.QueuedRequest;
import io.gramstream.internal.schemas.StoredPin;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.MissingChunkException;
import io.gramstream.internal.streams.state.PrefixCursor;
import io.gramstream.internal.streams.state.StageStores;
import io.gramstream.records.Records;
import io.gramstream.schemas.FitRequest;
import io.gramstream.streams.errors.ModelException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The requests to pin, to unpin and to list versions in one merge task. They wait in the store, and
 * are carried out in order, a batch of groups at a time, so each acts once on each group.
 */
final class VersionRequests {
  private static final String PREFIX = "version-request/";
  private static final JsonMapper JSON = new JsonMapper();

  private final KeyValueStore<String, byte[]> store;
  private final ModelRoster roster;
  private final Publisher publisher;
  private final MergeOutput output;
  private final NavigableMap<Long, QueuedRequest> queue = new TreeMap<>();

  /** Restores from the state store. */
  VersionRequests(
      KeyValueStore<String, byte[]> store,
      ModelRoster roster,
      Publisher publisher,
      MergeOutput output) {
    this.store = store;
    this.roster = roster;
    this.publisher = publisher;
    this.output = output;
    StageStores.forEach(
        store,
        PREFIX,
        (number, value) ->
            queue.put(Long.valueOf(number), LifecycleCodecs.QUEUED_REQUEST.read(value)));
  }

  /** Queues a request, given as JSON. */
  void add(String request) {
    save(queue.isEmpty() ? 0 : queue.lastKey() + 1, new QueuedRequest(request, ""));
  }

  boolean isEmpty() {
    return queue.isEmpty();
  }

  /** Does a batch of the first request. */
  void advance(long now) {
    long number = queue.firstKey();
    QueuedRequest queued = queue.firstEntry().getValue();
    FitRequest request = Records.readRequest(queued.getRequest().getBytes(UTF_8));
    try {
      if (!advance(queued, request, now)) {
        save(number, queued);
        return;
      }
    } catch (ModelException e) {
      output.reply(request, ReplyHeader.REFUSED, String.valueOf(e.getMessage()), now);
    }
    output.done(request, now);
    queue.remove(number);
    store.put(PREFIX + number, null);
  }

  /** Returns whether the request is done. */
  private boolean advance(QueuedRequest queued, FitRequest request, long now) {
    VersionRequest asked = VersionRequest.of(request);
    ModelConfig model = roster.serving(request.getModel()).model();
    GroupFilter filter = new GroupFilter(request.getGroup(), model);
    List<String> prefixes = new ArrayList<>();
    if (model.generation() == 0) {
      // A group that has had no fit since release 0.1.0 has only its head.
      prefixes.add(GroupStore.HEAD + filter.keyPrefix(model.id()));
    }
    prefixes.add(Publisher.PREFIX + filter.keyPrefix(model.name()));
    PrefixCursor cursor = new PrefixCursor(store, prefixes, queued.getCursor());
    cursor.advance(
        (key, value) -> {
          if (key.startsWith(GroupStore.HEAD)) {
            GroupHead head = StoredValueCodec.GROUP_HEAD.read(value);
            GroupVersions group = publisher.read(head, model);
            if (group.getVersion() > 0 && KeptVersions.find(group, group.getVersion()).isEmpty()) {
              publisher.save(Publisher.keyOf(head), group);
            }
            return;
          }
          GroupVersions group = LifecycleCodecs.GROUP_VERSIONS.read(value);
          boolean exists = !group.getServedKeys().isEmpty() || !group.getKept().isEmpty();
          if (exists && filter.covers(group.getGroup())) {
            answer(request, asked, key.substring(Publisher.PREFIX.length()), group, now);
          }
        });
    queued.setCursor(cursor.last());
    return cursor.isDone();
  }

  private void answer(
      FitRequest request, VersionRequest asked, String key, GroupVersions group, long now) {
    try {
      if (asked.action() == VersionRequest.Action.UNPIN && group.getPin() != null) {
        publisher.unpin(key, group, now);
      } else if (asked.action() == VersionRequest.Action.PIN && asked.version() != null) {
        publisher.pin(key, group, new StoredPin(asked.version(), null, now), now);
      } else if (asked.action() == VersionRequest.Action.PIN
          && group.getPin() == null
          && !group.getPathKeys().isEmpty()) {
        publisher.pin(key, group, new StoredPin(group.getVersion(), null, now), now);
      }
      output.reply(request, ReplyHeader.VERSIONS, describe(group, asked).toString(), now);
    } catch (ModelException | MissingChunkException | IllegalStateException e) {
      output.reply(
          request, ReplyHeader.ERROR, GroupAdmission.name(key) + ": " + e.getMessage(), now);
    }
  }

  private static ObjectNode describe(GroupVersions group, VersionRequest asked) {
    ObjectNode json =
        JSON.createObjectNode()
            .putPOJO("group", new TreeMap<>(group.getGroup()))
            .put("version", group.getVersion());
    json.set("pin", group.getPin() == null ? null : FitExtensions.pin(group.getPin()));
    if (asked.action() == VersionRequest.Action.LIST) {
      ArrayNode versions = json.putArray("versions");
      for (KeptVersion kept : group.getKept()) {
        versions
            .addObject()
            .put("version", kept.getVersion())
            .put("generation", kept.getGeneration())
            .put("fitted_at", kept.getFittedAt())
            .put("rows", kept.getRows())
            .put("forward_error", kept.getForwardError())
            .put("jumped", kept.getJumped())
            .put("before_jump", kept.getBeforeJump());
      }
    }
    return json;
  }

  private void save(long number, QueuedRequest request) {
    queue.put(number, request);
    store.put(PREFIX + number, LifecycleCodecs.QUEUED_REQUEST.write(request));
  }
}
