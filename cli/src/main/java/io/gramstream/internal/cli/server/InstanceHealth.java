package io.gramstream.internal.cli.server;

import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.streams.stage.HealthProblems;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.streams.KafkaStreams;

/** The liveness and readiness of this instance. */
record InstanceHealth(
    Supplier<KafkaStreams.State> streams,
    Supplier<List<HealthProblems.ProblemSummary>> problems,
    ApplicationView view) {
  String state() {
    return switch (streams.get()) {
      case CREATED -> "starting";
      case REBALANCING -> "rebalancing";
      case RUNNING -> "running";
      case PENDING_SHUTDOWN, NOT_RUNNING -> "stopping";
      case PENDING_ERROR, ERROR -> "failed";
    };
  }

  /** Liveness, which a restore or an unreachable cluster passes: a restart would mend neither. */
  boolean isHealthy() {
    return !state().equals("failed");
  }

  boolean isReady() {
    return streams.get() == KafkaStreams.State.RUNNING
        && view.lag().isKafkaReachable()
        && view.fitsLoaded()
        && count(HealthProblems.ProblemKind.REGISTRY) == 0;
  }

  int count(HealthProblems.ProblemKind kind) {
    return problems.get().stream()
        .filter(each -> each.kind() == kind)
        .mapToInt(HealthProblems.ProblemSummary::count)
        .sum();
  }
}
