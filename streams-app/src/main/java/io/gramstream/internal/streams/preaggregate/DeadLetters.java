package io.gramstream.internal.streams.preaggregate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.ModelIds;
import io.gramstream.internal.streams.stage.RoutedValue;
import java.util.Arrays;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Makes the records of the dead-letter topic, {@code APP.rejected}.
 *
 * @param maxBytes the topic's limit on an event's key, headers and value together
 */
public record DeadLetters(int maxBytes) {
  private static final String GENERATION_HEADER = "gramstream.generation";

  /** The id of the model, or of the join, that wrote a dead letter with these headers. */
  public static String modelId(Headers headers) {
    String generation = text(headers.lastHeader(GENERATION_HEADER));
    return ModelIds.of(
        text(headers.lastHeader("model")),
        generation.matches("[0-9]{1,18}") ? Long.parseLong(generation) : 0);
  }

  /** The event as it came, with our headers after its own, given the id of the model. */
  public Record<byte[], RoutedValue> of(
      Record<byte[], byte[]> event, RecordMetadata at, String model, String cause, long now) {
    return of(
        event, new TopicPartition(at.topic(), at.partition()), at.offset(), model, cause, now);
  }

  /** The same for an event that was read earlier. */
  public Record<byte[], RoutedValue> of(
      Record<byte[], byte[]> event,
      TopicPartition at,
      long offset,
      String model,
      String cause,
      long now) {
    // A record that the topic refused would stop the service at this event for ever.
    boolean whole = size(event) <= maxBytes;
    Headers headers = new RecordHeaders(whole ? event.headers().toArray() : new Header[0]);
    headers.remove(GENERATION_HEADER);
    add(headers, "model", ModelIds.name(model));
    if (ModelIds.generation(model) > 0) {
      add(headers, GENERATION_HEADER, ModelIds.generation(model));
    }
    add(headers, "cause", cause);
    add(headers, "topic", at.topic());
    add(headers, "partition", at.partition());
    add(headers, "offset", offset);
    byte[] value = event.value();
    if (!whole) {
      add(headers, "truncated", true);
      value = value == null ? null : Arrays.copyOf(value, Math.min(value.length, maxBytes));
    }
    // Stamped now, so that retention counts from the rejection and not from the event.
    RoutedValue rejected = new RoutedValue(RoutedValue.Route.REJECTED, value);
    return new Record<>(whole ? event.key() : null, rejected, now, headers);
  }

  /** The bytes that an event takes, with its key and headers. */
  public static long size(Record<byte[], byte[]> event) {
    long size = length(event.key()) + length(event.value());
    for (Header header : event.headers()) {
      size += 10 + length(header.key().getBytes(UTF_8)) + length(header.value());
    }
    return size;
  }

  private static String text(@Nullable Header header) {
    return header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
  }

  private static long length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }

  private static void add(Headers headers, String name, Object value) {
    headers.add(name, value.toString().getBytes(UTF_8));
  }
}
