package io.gramstream.internal.engine.pipeline;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.encoding.RowEncoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.features.formula.Row;

/** Encodes one model's events outside the service, and hands on their rows. Not thread-safe. */
public final class RowPipeline {
  private final ModelConfig model;
  private final RowEncoder encoder;
  private final RowSink sink;
  private final long startedAt = System.currentTimeMillis();
  private long position;

  /** A feed that has claimed its fields in the event, for a model whose formula has no dot. */
  public RowPipeline(ModelConfig model, Event event, RowSink sink) {
    this.model = model;
    this.sink = sink;
    encoder = model.accumulation().encoder(event);
  }

  /** Takes the event's present values as the next row of a file. */
  public RowOutcome accept() {
    long offset = position++;
    return pass(encoder.encode(0, offset, 0), RowSink.NO_PARTITION, offset);
  }

  /** Takes them as the record at this place in the model's topic. */
  public RowOutcome accept(int partition, long offset, long timestamp) {
    return pass(encoder.encode(partition, offset, timestamp), partition, offset);
  }

  private RowOutcome pass(RowOutcome encoded, int partition, long offset) {
    Row row = encoder.row();
    RowOutcome outcome = encoded.isAccepted() ? model.guards().check(row, startedAt) : encoded;
    return outcome.isAccepted() && row.weight() > 0 ? sink.accept(row, partition, offset) : outcome;
  }
}
