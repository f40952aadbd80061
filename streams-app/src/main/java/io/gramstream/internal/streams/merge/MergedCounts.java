package io.gramstream.internal.streams.merge;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.engine.counts.EventSummary;
import io.gramstream.internal.engine.counts.EventWarnings;
import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.StoredCounts;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.state.StageStores;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One model's event counts in one merge task: the newest report of each input partition, and the
 * rows that this task has refused. The reports are summed only when a fit or a review needs them.
 */
final class MergedCounts {
  private static final Logger LOG = LoggerFactory.getLogger(MergedCounts.class);

  private final KeyValueStore<String, byte[]> store;
  private final MergeOutput output;
  private final String model;
  private final String id;
  private final String refusedKey;
  private final Map<Integer, StoredCounts> reports = new TreeMap<>();
  private final EventCounts refused;
  private EventSummary summary = EventSummary.NONE;

  /** The concerns for which nothing else is logged, until this run of the task has logged them. */
  private final Set<EventWarnings.Concern> unlogged =
      EnumSet.of(EventWarnings.Concern.UNSEEN_FIELD, EventWarnings.Concern.NOTE);

  private @Nullable String stopped;
  private boolean hasRefused;
  private boolean stale;
  private boolean refusedUnpublished;

  /** The concerns of the summary, and those of them for which the groups have been reviewed. */
  private int concerns;

  private int reviewed;

  /** Restores from the state store. */
  MergedCounts(KeyValueStore<String, byte[]> store, MergeOutput output, Generation generation) {
    ModelConfig model = generation.model();
    this.store = store;
    this.output = output;
    this.model = model.name();
    id = model.id();
    refusedKey = refusedKey(id);
    refused = new EventCounts(model);
    List<String> prefixes = new ArrayList<>(inputPrefixes(id));
    String join = Generations.joinId(generation.stored());
    if (join != null) {
      prefixes.add(joinPrefix(join));
    }
    for (String prefix : prefixes) {
      StageStores.forEach(
          store, prefix, (rest, value) -> keep(StoredValueCodec.COUNTS_REPORT.read(value)));
    }
    byte[] stored = store.get(refusedKey);
    if (stored != null) {
      refused.combine(StoredValueCodec.COUNTS_REPORT.read(stored).getCounts());
      refusedUnpublished = true;
      hasRefused = true;
    }
  }

  /** The prefixes of a generation's keys in the store. */
  static List<String> prefixesOf(String id) {
    return Stream.concat(inputPrefixes(id).stream(), Stream.of(refusedKey(id))).toList();
  }

  /** That of a join's, whose reports have negative numbers. It can have a generation's id. */
  static String joinPrefix(String join) {
    return reportPrefix(join) + "-";
  }

  /** Takes a report, given both decoded and as sent. One that is read again changes nothing. */
  void onReport(CountsReport report, byte[] sent) {
    StoredCounts known = reports.get(report.getPartition());
    if (known == null || EventCounts.revision(known) < EventCounts.revision(report.getCounts())) {
      keep(report);
      store.put(reportPrefix(report.getModel()) + report.getPartition(), sent);
    }
  }

  void onRefused(long rows, String cause, String group) {
    refused.addRefused(rows, cause, group);
    store.put(refusedKey, refusedReport());
    refusedUnpublished = true;
    hasRefused = true;
  }

  /** Whether this task has left out any row of the model. */
  boolean hasRefused() {
    return hasRefused;
  }

  /** Why the model takes no more rows; null if it does. */
  @Nullable String stopped() {
    return stopped;
  }

  /** What a fit that begins now says of the events. */
  EventSummary summary() {
    if (stale) {
      stale = false;
      EventCounts total = refused.emptyCopy();
      reports.values().forEach(total::combine);
      summary = total.summary();
      concerns = ActiveModel.concerns(summary);
      reviewed &= concerns;
    }
    return summary;
  }

  /** The {@linkplain ActiveModel#concerns concerns} of the last summary. */
  int concerns() {
    return concerns;
  }

  /**
   * Publishes the refused rows, logs new warnings, and returns whether a concern is new since the
   * last review.
   */
  boolean review(long now) {
    if (refusedUnpublished) {
      refusedUnpublished = false;
      output.publishCounts(id, refusedReport(), now);
    }
    List<EventWarnings.EventWarning> warnings = summary().warnings();
    warnings.stream()
        .filter(warning -> unlogged.contains(warning.concern()))
        .forEach(warning -> LOG.warn("model {}: {}", quote(model), warning.text()));
    warnings.forEach(warning -> unlogged.remove(warning.concern()));
    boolean isNew = concerns != reviewed;
    reviewed = concerns;
    return isNew;
  }

  private static List<String> inputPrefixes(String id) {
    return IntStream.range(0, 10).mapToObj(digit -> reportPrefix(id) + digit).toList();
  }

  private static String reportPrefix(String id) {
    return "counts/" + Topics.key(id, List.of(), "");
  }

  private static String refusedKey(String id) {
    return "refused/" + Topics.key(id, List.of(), "");
  }

  private void keep(CountsReport report) {
    reports.put(report.getPartition(), report.getCounts());
    stopped = stopped == null ? report.getCounts().getStopped() : stopped;
    stale = true;
  }

  private byte[] refusedReport() {
    return StoredValueCodec.COUNTS_REPORT.write(
        new CountsReport(id, output.context().taskId().partition(), refused.stored()));
  }
}
