package io.gramstream.internal.streams.runtime;

import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.streams.StreamsConfig;

/** The defaults that decide how soon work goes on after a crash. See docs/faults.md. */
final class RecoverySettings {
  static final Map<String, String> DEFAULTS =
      Map.of(
          // A successor waits this long for its partitions. It is the least that brokers allow by
          // default, and passes while the new process starts.
          ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
          "6000",
          // A heartbeat is also how an instance learns of a rebalance.
          ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
          "1000",
          // A store is wiped after an aborted transaction, so nothing of that can outlive it.
          StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG,
          "false");

  private RecoverySettings() {}
}
