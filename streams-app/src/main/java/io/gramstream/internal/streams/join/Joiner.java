package io.gramstream.internal.streams.join;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Revisions;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.schemas.JoinCodecs;
import io.gramstream.internal.schemas.JoinRecord;
import io.gramstream.internal.schemas.JoinWatermark;
import io.gramstream.internal.schemas.TaskProgress;
import io.gramstream.internal.streams.stage.ClusterProbe;
import io.gramstream.internal.streams.stage.CountsRecords;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.ProgressRecords;
import io.gramstream.internal.streams.stage.ReloadingStage;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.internal.streams.state.OffsetWatermark;
import io.gramstream.internal.streams.state.PrefixCursor;
import io.gramstream.schemas.Topics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The join stage of one task, which has all the events and labels of its ids. It is a left join
 * that gives one result for each event. Streams' own gives one for each pair, and closes its
 * windows by the faster topic's time, and never by the clock.
 */
public final class Joiner implements Stage<byte[]> {
  public static final String STORE = "join";

  /** The key of a watermark, which goes to every task. No id is empty. */
  public static final String WATERMARK_KEY = "";

  /** What a join has in the store. */
  private static final List<String> SECTIONS =
      List.of("head/", "watermark/", "events/", "labels/", "index/", "join-counts/");

  /** The model in a watermark that passes on a poll for progress. No name is empty. */
  private static final String POLL = "";

  private final ProcessorContext<byte[], RoutedValue> context;
  private final KeyValueStore<String, byte[]> store;
  private final Catalog catalog;
  private final ClusterProbe cluster;
  private final int mergePartitions;
  private final OffsetWatermark offsets;
  private final Map<String, JoinBuffer> buffers = new HashMap<>();
  private final Map<String, WindowCloser> closers = new LinkedHashMap<>();
  private final PrefixCursor dropped;
  private final Pacer.Job deletion;

  /** For each join that replaces another, the event time that it must reach: where that one was. */
  private final Map<String, Long> targets = new HashMap<>();

  /** The stage for whichever joins the application has. */
  public static Stage<byte[]> start(
      ProcessorContext<byte[], RoutedValue> context, TopicLayout layout, StageServices services) {
    return new ReloadingStage<>(
        services.cluster(), catalog -> new Joiner(context, catalog, layout, services));
  }

  /** Restores from the state store. */
  private Joiner(
      ProcessorContext<byte[], RoutedValue> context,
      Catalog catalog,
      TopicLayout layout,
      StageServices services) {
    this.context = context;
    this.catalog = catalog;
    cluster = services.cluster();
    deletion = services.pacer().newJob();
    mergePartitions = layout.mergePartitions();
    store = context.getStateStore(STORE);
    offsets = new OffsetWatermark(store, cluster);
    for (Generation join : catalog.joins()) {
      ModelConfig model = join.joinModel();
      closers.put(
          model.id(), new WindowCloser(context, model, buffer(model.id()), layout, services));
    }
    dropped =
        new PrefixCursor(
            store,
            catalog.droppedJoins().stream()
                .flatMap(
                    id -> SECTIONS.stream().map(section -> section + Topics.key(id, List.of(), "")))
                .toList());
  }

  /** The record that asks every task of the join for its progress. */
  static Record<byte[], RoutedValue> poll(long now) {
    byte[] value = JoinCodecs.WATERMARK.write(new JoinWatermark(POLL, false, 0, 0L, 0L, 0L));
    return new Record<>(
        WATERMARK_KEY.getBytes(UTF_8), new RoutedValue(RoutedValue.Route.JOIN, value), now);
  }

  @Override
  public void process(Record<byte[], byte[]> record, long now) {
    if (!offsets.advanceTo(context.recordMetadata().orElseThrow(), record.timestamp())) {
      return;
    }
    if (record.key().length == 0) {
      JoinWatermark watermark = JoinCodecs.WATERMARK.read(record.value());
      if (watermark.getModel().equals(POLL)) {
        reportProgress(now);
      } else if (isKept(watermark.getModel())) {
        buffer(watermark.getModel()).setWatermark(watermark, record.value());
      }
      return;
    }
    JoinRecord keyed = JoinCodecs.RECORD.read(record.value());
    if (isKept(keyed.getModel())) {
      boolean late = buffer(keyed.getModel()).add(keyed, record.value(), now);
      WindowCloser closer = closers.get(keyed.getModel());
      if (closer != null) {
        closer.onRecord(keyed, late, now);
      }
    }
  }

  @Override
  public void punctuate(long now) {
    closers.values().forEach(closer -> closer.punctuate(now));
    if (!dropped.isDone()) {
      deletion.runIfDue(now, dropped::deleteSome);
      for (String id : dropped.isDone() ? catalog.droppedJoins() : List.<String>of()) {
        context.forward(
            CountsRecords.tombstone(
                CountsRecords.key(id, "join", context.taskId().partition()), now));
      }
    }
  }

  @Override
  public long nextPunctuation(long now) {
    long next = dropped.isDone() ? Long.MAX_VALUE : deletion.due();
    for (WindowCloser closer : closers.values()) {
      next = Math.min(next, closer.nextDue());
    }
    return next;
  }

  @Override
  public void close() {}

  /** The sender may know of a join that this instance does not, so it looks before it drops one. */
  private boolean isKept(String join) {
    return closers.containsKey(join)
        || catalog.keepsJoin(join)
        || (!catalog.droppedJoins().contains(join) && cluster.refreshCatalog().keepsJoin(join));
  }

  private void reportProgress(long now) {
    boolean busy = !dropped.isDone();
    for (Generation join : catalog.joins()) {
      busy |= Revisions.awaitsJoin(join.stored()) && !hasCaughtUp(join.joinModel());
    }
    TaskProgress progress =
        new TaskProgress(catalog.number(), -1 - context.taskId().partition(), Map.of(), busy);
    ProgressRecords.send(context, progress, mergePartitions, now);
  }

  /** Whether a join has written all that the one it replaces had, if there is such a one. */
  private boolean hasCaughtUp(ModelConfig join) {
    String oldest =
        closers.keySet().stream()
            .filter(id -> ModelIds.name(id).equals(join.name()))
            .findFirst()
            .orElseThrow();
    if (oldest.equals(join.id())) {
      return true;
    }
    long reached = requireNonNull(closers.get(oldest)).reached();
    if (reached != Long.MIN_VALUE) {
      targets.putIfAbsent(join.id(), reached);
    }
    return requireNonNull(closers.get(join.id()))
        .hasPassed(targets.getOrDefault(join.id(), Long.MAX_VALUE));
  }

  private JoinBuffer buffer(String model) {
    return buffers.computeIfAbsent(model, name -> new JoinBuffer(store, name));
  }
}
