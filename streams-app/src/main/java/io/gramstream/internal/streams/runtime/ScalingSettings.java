package io.gramstream.internal.streams.runtime;

import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;

/** The defaults that decide how instances share the work, and how soon they see that it changed. */
final class ScalingSettings {
  static final Map<String, String> DEFAULTS =
      Map.of(
          // A second instance keeps a copy of each store, and so takes over without a restore.
          StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, "1",
          // So many records take seconds to restore, which is less than waiting for a probe.
          StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, "100000",
          // A newcomer copies its whole share at once, and not two tasks for each probe.
          StreamsConfig.MAX_WARMUP_REPLICAS_CONFIG, "256",
          // The least that Streams allows.
          StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, "60000",
          // New partitions are assigned when the group's leader sees them.
          StreamsConfig.METADATA_MAX_AGE_CONFIG, "30000");

  private ScalingSettings() {}
}
