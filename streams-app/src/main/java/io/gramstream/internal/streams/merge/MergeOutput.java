package io.gramstream.internal.streams.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.ReplyHeader;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.TaskProgress;
import io.gramstream.internal.streams.stage.CountsRecords;
import io.gramstream.internal.streams.stage.ProgressRecords;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.schemas.FitRequest;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the merge stage's fits, tombstones, replies and counts.
 *
 * @param partitions the number of the stage's partitions
 */
record MergeOutput(
    ProcessorContext<String, RoutedValue> context, FitEncoder encoder, int partitions) {
  private static final Logger LOG = LoggerFactory.getLogger(MergeOutput.class);

  /** A null report is a tombstone. */
  void publishCounts(String model, byte @Nullable [] report, long now) {
    String key = CountsRecords.key(model, "merge", context.taskId().partition());
    context.forward(new Record<>(key, new RoutedValue(RoutedValue.Route.COUNTS, report), now));
  }

  void writeTombstone(RoutedValue.Route route, String key, long now) {
    context.forward(new Record<>(key, new RoutedValue(route, null), now));
  }

  /** Answers a poll for the progress of a revision. */
  void replyProgress(long revision, Map<String, Long> behind, boolean busy, long now) {
    byte[] progress =
        LifecycleCodecs.PROGRESS.write(
            new TaskProgress(revision, context.taskId().partition(), behind, busy));
    EncodedRecord record =
        new EncodedRecord(new byte[0], List.of(new RecordHeader(ProgressRecords.HEADER, progress)));
    send(RoutedValue.Route.REPLY, ProgressRecords.KEY, record, now);
  }

  void reply(FitRequest request, EncodedRecord record, long now) {
    if (request.getId() != null) {
      send(RoutedValue.Route.REPLY, request.getId(), record, now);
    }
  }

  void reply(FitRequest request, ReplyHeader kind, String text, long now) {
    if (kind == ReplyHeader.REFUSED && request.getId() == null) {
      LOG.warn("refused a request for a fit: {}", text);
    }
    reply(
        request,
        new EncodedRecord(
            new byte[0], List.of(new RecordHeader(kind.header(), text.getBytes(UTF_8)))),
        now);
  }

  void done(FitRequest request, long now) {
    reply(request, ReplyHeader.DONE, context.taskId().partition() + "/" + partitions, now);
  }

  void send(RoutedValue.Route route, String key, EncodedRecord record, long now) {
    context.forward(
        new Record<>(
            key, new RoutedValue(route, record.value()), now, new RecordHeaders(record.headers())));
  }
}
