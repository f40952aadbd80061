package io.gramstream.internal.cli.server;

import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.streams.runtime.StreamsService;
import io.gramstream.internal.streams.stage.HealthProblems;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.streams.KafkaStreams;

/** The liveness and readiness of this instance, whose service is absent until it has started. */
record InstanceHealth(Supplier<Optional<StreamsService>> service, ApplicationView view) {
  String state() {
    return switch (service.get().map(StreamsService::state).orElse(KafkaStreams.State.CREATED)) {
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
    return state().equals("running")
        && view.lag().isKafkaReachable()
        && view.fitsLoaded()
        && count(HealthProblems.ProblemKind.REGISTRY) == 0;
  }

  List<HealthProblems.ProblemSummary> problems() {
    return service.get().map(StreamsService::problems).orElse(List.of());
  }

  int count(HealthProblems.ProblemKind kind) {
    return problems().stream()
        .filter(each -> each.kind() == kind)
        .mapToInt(HealthProblems.ProblemSummary::count)
        .sum();
  }
}
