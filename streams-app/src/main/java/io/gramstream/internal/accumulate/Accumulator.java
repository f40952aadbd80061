package io.gramstream.internal.accumulate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.events.Decoder;
import io.gramstream.internal.events.Decoders;
import io.gramstream.internal.formula.Event;
import io.gramstream.internal.formula.Outcome;
import io.gramstream.internal.model.Model;
import io.gramstream.internal.schemas.Barrier;
import io.gramstream.internal.schemas.StoredValues;
import io.gramstream.internal.stage.DeltaSequences;
import io.gramstream.internal.stage.Layout;
import io.gramstream.internal.stage.Outgoing;
import io.gramstream.internal.stage.Problems;
import io.gramstream.internal.stage.Stage;
import io.gramstream.internal.stage.StageServices;
import io.gramstream.internal.stage.Throttle;
import io.gramstream.records.JsonForm;
import io.gramstream.records.Records;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The accumulate stage of one task, which reads the same partition of every input topic, and of the
 * commands and history topics.
 */
public final class Accumulator implements Stage<byte[]> {
  public static final String STORE = "backlog";

  /** The size of the largest value on the commands topic. */
  public static final int LONGEST_REQUEST = 128 << 10;

  /** An id is the key of each reply, beside a path that may fill the rest of a record. */
  private static final int LONGEST_ID = 1000;

  private static final Logger LOG = LoggerFactory.getLogger(Accumulator.class);

  /** The models of one topic share the decoding of each event. */
  private record Source(Decoder decoder, List<Intake> intakes) {}

  private final ProcessorContext<byte[], Outgoing> context;
  private final Map<String, Source> sources = new HashMap<>();
  private final String historyTopic;
  private final HistoryRelay history;
  private final Problems.Scope problems;
  private final Throttle requestWarnings = new Throttle();
  private long nextShipment = Long.MAX_VALUE;

  /** Takes up where the task's store stands. */
  public Accumulator(
      ProcessorContext<byte[], Outgoing> context,
      Topics topics,
      Map<String, List<Model>> modelsByTopic,
      Decoders decoders,
      Layout layout,
      StageServices services) {
    // An instance that lacked a model would leave a gap in its rows.
    services.cluster().requireCurrentModels();
    this.context = context;
    problems = services.problems().open(Problems.Kind.PARTITION);
    DeltaSequences sequences =
        new DeltaSequences(context.getStateStore(STORE), layout.mergePartitions(), 0);
    historyTopic = topics.history();
    history = new HistoryRelay(context, sequences, services.cluster());
    modelsByTopic.forEach(
        (topic, models) -> {
          Event event = new Event();
          List<Intake> intakes = new ArrayList<>();
          for (Model model : models) {
            intakes.add(new Intake(context, model, layout, event, sequences, services, problems));
          }
          sources.put(topic, new Source(decoders.of(models, event), intakes));
        });
  }

  @Override
  public void process(Record<byte[], byte[]> record, long now) {
    RecordMetadata at = context.recordMetadata().orElseThrow();
    Source source = sources.get(at.topic());
    if (source == null) {
      if (at.topic().equals(historyTopic)) {
        history.take(record, at, now);
      } else {
        takeRequest(record.value(), at, now);
      }
      return;
    }
    Outcome decoded = source.decoder().read(record.value(), record.headers());
    for (Intake intake : source.intakes()) {
      intake.take(record, at, decoded, now);
      nextShipment = Math.min(nextShipment, intake.due());
    }
  }

  @Override
  public void punctuate(long now) {
    nextShipment = Long.MAX_VALUE;
    for (Source source : sources.values()) {
      for (Intake intake : source.intakes()) {
        if (intake.due() <= now) {
          intake.ship(now);
        }
        nextShipment = Math.min(nextShipment, intake.due());
      }
    }
  }

  @Override
  public long nextPunctuation(long now) {
    return nextShipment;
  }

  @Override
  public void close() {
    problems.close();
  }

  /**
   * Ships the model's rows, and sends a barrier after them to every partition of the merge stage.
   */
  private void takeRequest(byte @Nullable [] value, RecordMetadata at, long now) {
    FitRequest request;
    try {
      if (value == null || value.length > LONGEST_REQUEST) {
        throw new RecordFormatException(
            "it is empty, or longer than " + LONGEST_REQUEST + " bytes");
      }
      // The merge stage reads it as JSON, whose parser has limits that Avro's has not.
      request = Records.readRequest(Records.toJson(Records.readRequest(value)));
      if (request.getId() != null && request.getId().length() > LONGEST_ID) {
        throw new RecordFormatException("its id is longer than " + LONGEST_ID + " characters");
      }
    } catch (RecordFormatException e) {
      if (requestWarnings.admits(now)) {
        LOG.warn(
            "passed over the request at offset {} of {}-{}: {}{}",
            at.offset(),
            at.topic(),
            at.partition(),
            e.getMessage(),
            requestWarnings.ending());
      }
      return;
    }
    sources.values().stream()
        .flatMap(source -> source.intakes().stream())
        .filter(intake -> intake.isOf(request.getModel()))
        .forEach(intake -> intake.ship(now));
    byte[] barrier =
        StoredValues.BARRIER.write(new Barrier(JsonForm.write(request), at.partition()));
    context.forward(
        new Record<>(
            Outgoing.BARRIER_KEY.getBytes(UTF_8),
            new Outgoing(Outgoing.Route.DELTA, barrier),
            now));
  }
}
