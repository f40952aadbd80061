package io.gramstream.internal.http;

import io.gramstream.internal.board.Board;
import io.gramstream.internal.stage.Problems;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.streams.KafkaStreams;

/** How this instance is doing. */
record Instance(
    Supplier<KafkaStreams.State> streams, Supplier<List<Problems.Summary>> problems, Board board) {
  String state() {
    return switch (streams.get()) {
      case CREATED -> "starting";
      case REBALANCING -> "rebalancing";
      case RUNNING -> "running";
      case PENDING_SHUTDOWN, NOT_RUNNING -> "stopping";
      case PENDING_ERROR, ERROR -> "failed";
    };
  }

  /** A restore and a cluster that is away are no faults: a restart would mend neither. */
  boolean isHealthy() {
    return !state().equals("failed");
  }

  boolean isReady() {
    return streams.get() == KafkaStreams.State.RUNNING
        && board.lags().kafkaAnswers()
        && board.hasFits()
        && count(Problems.Kind.REGISTRY) == 0;
  }

  int count(Problems.Kind kind) {
    return problems.get().stream()
        .filter(each -> each.kind() == kind)
        .mapToInt(Problems.Summary::count)
        .sum();
  }
}
