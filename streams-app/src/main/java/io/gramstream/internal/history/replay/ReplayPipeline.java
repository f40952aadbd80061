package io.gramstream.internal.history.replay;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.decode.EventDecoder;
import io.gramstream.internal.engine.decode.EventDecoders;
import io.gramstream.internal.engine.pipeline.DroppedRows;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.engine.pipeline.RowSink;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Decodes each record of a replay once, for the feeds of the models that read its topic. */
public final class ReplayPipeline<S extends RowSink> implements TopicReplay.Reader {
  /** One model's rows, and the events that gave it none. */
  public record Share<S>(ModelConfig model, S sink, DroppedRows omissions) {}

  private final List<Share<S>> shares = new ArrayList<>();
  private final List<RowPipeline> feeds = new ArrayList<>();
  private final EventDecoder decoder;

  /** A feed for models of one topic. */
  public ReplayPipeline(
      List<ModelConfig> models, EventDecoders decoders, Function<ModelConfig, S> newSink) {
    Event event = new Event();
    for (ModelConfig model : models) {
      S sink = newSink.apply(model);
      shares.add(new Share<>(model, sink, new DroppedRows()));
      feeds.add(new RowPipeline(model, event, sink));
    }
    decoder = decoders.of(models, event);
  }

  /** Each model's shares of several feeds, as one. */
  public static <S extends RowSink> List<Share<S>> combine(
      List<ReplayPipeline<S>> feeds, BiConsumer<S, S> addSecondToFirst) {
    List<Share<S>> sums = feeds.get(0).shares;
    for (ReplayPipeline<S> feed : feeds.subList(1, feeds.size())) {
      for (int i = 0; i < sums.size(); i++) {
        addSecondToFirst.accept(sums.get(i).sink(), feed.shares.get(i).sink());
        sums.get(i).omissions().combine(feed.shares.get(i).omissions());
      }
    }
    return sums;
  }

  @Override
  public void read(ConsumerRecord<byte[], byte[]> record) {
    RowOutcome decoded = decoder.read(record.value(), record.headers());
    long timestamp = Math.max(0, record.timestamp());
    for (int i = 0; i < feeds.size(); i++) {
      RowOutcome outcome =
          decoded.isAccepted()
              ? feeds.get(i).accept(record.partition(), record.offset(), timestamp)
              : decoded;
      if (!outcome.isAccepted()) {
        shares.get(i).omissions().add(() -> place(record), outcome);
      }
    }
  }

  private static String place(ConsumerRecord<?, ?> record) {
    return "offset %s of %s-%s".formatted(record.offset(), record.topic(), record.partition());
  }
}
