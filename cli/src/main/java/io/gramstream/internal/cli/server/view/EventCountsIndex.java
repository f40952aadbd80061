package io.gramstream.internal.cli.server.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.engine.catalog.Generations;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.schemas.CountsReport;
import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.schemas.Topics;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The newest report of each task on the topic of event counts, and their sums. Thread-safe. */
public final class EventCountsIndex implements TopicTailer.RecordListener {
  /** By key, which begins with the id of a generation or a join. */
  private final NavigableMap<String, CountsReport> reports = new TreeMap<>();

  EventCountsIndex() {}

  @Override
  public synchronized void accept(ConsumerRecord<byte[], byte[]> record) {
    if (record.key() == null) {
      return;
    }
    String key = new String(record.key(), UTF_8);
    if (record.value() == null) {
      reports.remove(key);
    } else {
      // A task's records change partition if the topic grows, and can then come in any order.
      reports.merge(
          key,
          StoredValueCodec.COUNTS_REPORT.read(record.value()),
          (a, b) -> size(a) > size(b) ? a : b);
    }
  }

  synchronized EventCounts sum(Generation generation) {
    EventCounts sum = new EventCounts(generation.model());
    String join = Generations.joinId(generation.stored());
    // A join's reports have negative numbers.
    Stream.concat(
            of(generation.model().id()).filter(report -> report.getPartition() >= 0),
            join == null ? Stream.empty() : of(join).filter(report -> report.getPartition() < 0))
        .forEach(report -> sum.combine(report.getCounts()));
    return sum;
  }

  private Stream<CountsReport> of(String id) {
    String prefix = Topics.key(id, List.of(), "");
    return reports.subMap(prefix, prefix + Character.MAX_VALUE).values().stream();
  }

  private static long size(CountsReport report) {
    return EventCounts.revision(report.getCounts()) + report.getCounts().getRefused().getTotal();
  }
}
