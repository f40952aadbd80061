package io.gramstream.internal.streams.preaggregate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.streams.stage.CountsRecords;
import io.gramstream.internal.streams.stage.RoutedValue;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Reports one model's counts on one partition. A merge task gets them with each flush that has a
 * delta for it, so a fit's warnings are never older than its rows. The model's other merge tasks,
 * and the topic of event counts, get them once a second while they change, and at each start.
 */
final class CountsReporter {
  private static final long INTERVAL_MILLIS = 1000;

  private final ProcessorContext<byte[], RoutedValue> context;
  private final String model;
  private final EventCounts counts;

  /** The merge tasks that can have a group of the model. */
  private final int[] receivers;

  /** By merge partition, the revision of the last report sent there. */
  private final long[] sent;

  private long published;
  private long nextReport;
  private byte[] report = new byte[0];
  private long revisionInReport;

  CountsReporter(
      ProcessorContext<byte[], RoutedValue> context,
      ModelConfig model,
      EventCounts counts,
      int mergePartitions) {
    this.context = context;
    this.model = model.id();
    this.counts = counts;
    sent = new long[mergePartitions];
    receivers =
        model.accumulation().groupTimeFold().groupBy().isEmpty()
            ? new int[] {receiverOf(DeltaCodec.key(model.id(), List.of()))}
            : IntStream.range(0, mergePartitions).toArray();
  }

  /** Adds the counts to a delta, unless its receiver has them. */
  void attachTo(Record<byte[], RoutedValue> delta) {
    if (markSent(receiverOf(new String(delta.key(), UTF_8)))) {
      CountsRecords.attach(delta, report());
    }
  }

  /** When {@link #send} is next due: at once after a quiet period. */
  long due() {
    return published == counts.revision() ? Long.MAX_VALUE : nextReport;
  }

  /** Sends the counts wherever they have not gone yet. */
  void send(long now) {
    for (int receiver : receivers) {
      if (markSent(receiver)) {
        context.forward(CountsRecords.carrier(report(), receiver, now));
      }
    }
    if (published != counts.revision()) {
      published = counts.revision();
      nextReport = now + INTERVAL_MILLIS;
      byte[] key = CountsRecords.key(model, "input", context.taskId().partition()).getBytes(UTF_8);
      context.forward(new Record<>(key, new RoutedValue(RoutedValue.Route.COUNTS, report()), now));
    }
  }

  /** Forgets what the merge tasks were sent: one that release 0.1.0 ran has ignored it. */
  void forgetReceivers() {
    Arrays.fill(sent, 0);
  }

  private boolean markSent(int receiver) {
    boolean isNew = sent[receiver] != counts.revision();
    sent[receiver] = counts.revision();
    return isNew;
  }

  private byte[] report() {
    if (revisionInReport != counts.revision()) {
      revisionInReport = counts.revision();
      report =
          StoredValueCodec.COUNTS_REPORT.write(
              new CountsReport(model, context.taskId().partition(), counts.stored()));
    }
    return report;
  }

  private int receiverOf(String key) {
    return DeltaCodec.hash(key) % sent.length;
  }
}
