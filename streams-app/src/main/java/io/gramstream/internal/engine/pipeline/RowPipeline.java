package io.gramstream.internal.engine.pipeline;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;

/**
 * Takes one model's decoded events to its aggregates: encodes each as a row, checks the row against
 * the model's limits, and hands it to a sink. The service, replays and file readers all use it, so
 * an event gives the same row everywhere. Not thread-safe.
 */
public final class RowPipeline {
  private final ModelConfig model;
  private final RowEncoder encoder;
  private final RowSink sink;
  private final long createdAt = System.currentTimeMillis();
  private long fileRows;

  /** Registers the model's fields with the event. Its formula must have no dot. */
  public RowPipeline(ModelConfig model, Event event, RowSink sink) {
    this.model = model;
    this.sink = sink;
    encoder = model.accumulation().encoder(event);
  }

  /**
   * Takes the event that was just decoded from a record of the model's topic.
   *
   * @param decoded the decoder's outcome, which the topic's models share
   * @param now the time against which {@code max_future} is checked
   */
  public RowOutcome acceptRecord(
      RowOutcome decoded, int partition, long offset, long timestamp, long now) {
    return decoded.isAccepted()
        ? admit(encoder.encode(partition, offset, timestamp), partition, offset, now)
        : decoded;
  }

  /** Takes the event that was just read from a file. Its position there stands for an offset. */
  public RowOutcome acceptFileRow(RowOutcome decoded) {
    if (!decoded.isAccepted()) {
      return decoded;
    }
    long position = fileRows++;
    return admit(encoder.encode(0, position, 0), GroupAggregate.NO_PARTITION, position, createdAt);
  }

  private RowOutcome admit(RowOutcome encoded, int partition, long offset, long now) {
    Row row = encoder.row();
    RowOutcome outcome = encoded.isAccepted() ? model.limits().checkMaxFuture(row, now) : encoded;
    return outcome.isAccepted() && row.weight() > 0 ? sink.accept(row, partition, offset) : outcome;
  }
}
