package io.gramstream.internal.cli.server.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.engine.fit.JumpDetector;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.RecordFormatException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * A summary of the version of one fit that is served, and the position of its record on the
 * coefficients topic. An unknown figure is NaN, and an unknown time null.
 *
 * @param fields the value of each field that it is grouped by
 * @param group the same values, in the order of the model's {@code group_by}
 * @param from and {@code to} the event times of its oldest and newest rows
 * @param jumpedAt when the jump in the forward error that it warns of was found
 * @param classes of a multinomial fit, the summary of each class's record, all of one version
 */
public record FitSummary(
    String key,
    Map<String, String> fields,
    List<String> group,
    String target,
    long version,
    long rows,
    long fittedAt,
    double forwardError,
    long forwardRows,
    double devianceExplained,
    @Nullable Long from,
    @Nullable Long to,
    @Nullable Long jumpedAt,
    @Nullable Pin pin,
    List<String> warnings,
    int partition,
    long offset,
    long timestamp,
    Map<String, FitSummary> classes) {

  /** Who holds a fit at its version, {@code user} or {@code guard}, and since when. */
  public record Pin(String by, long at) {}

  static FitSummary of(String key, ConsumerRecord<byte[], byte[]> record, CoefficientsRecord fit) {
    JsonNode span = FitExtensions.get(fit.getExtensions(), FitExtensions.TIME_SPAN);
    JsonNode pin = FitExtensions.get(fit.getExtensions(), FitExtensions.PIN);
    // A record's map has no order, and its key has.
    String[] parts = key.split("/", -1);
    List<String> group = new ArrayList<>();
    for (int i = 1; i < parts.length - 1; i++) {
      group.add(decode(parts[i]));
    }
    Map<String, String> fields = new HashMap<>();
    fit.getGroup()
        .forEach(
            (field, value) ->
                fields.put(
                    field.intern(),
                    group.contains(value) ? group.get(group.indexOf(value)) : value));
    return new FitSummary(
        key,
        Map.copyOf(fields),
        List.copyOf(group),
        fit.getTarget().intern(),
        fit.getVersion(),
        fit.getRows(),
        Objects.requireNonNullElse(fit.getFittedAt(), record.timestamp()),
        Objects.requireNonNullElse(fit.getForwardError(), Double.NaN),
        Objects.requireNonNullElse(fit.getForwardRows(), 0L),
        FitExtensions.get(fit.getExtensions(), FitExtensions.QUALITY)
            .path("deviance_explained")
            .asDouble(Double.NaN),
        time(span.path("from")),
        time(span.path("to")),
        time(FitExtensions.get(fit.getExtensions(), FitExtensions.JUMP).path("at")),
        pin.isObject() ? new Pin(pin.path("by").asText().intern(), pin.path("at").asLong()) : null,
        List.copyOf(fit.getWarnings().stream().map(String::intern).toList()),
        record.partition(),
        record.offset(),
        record.timestamp(),
        Map.of());
  }

  /** The whole multinomial fit of which this is one class, with the figures that all share. */
  FitSummary whole(String wholeKey, String wholeTarget, Map<String, FitSummary> all) {
    return new FitSummary(
        wholeKey,
        fields,
        group,
        wholeTarget,
        version,
        rows,
        fittedAt,
        forwardError,
        forwardRows,
        devianceExplained,
        from,
        to,
        jumpedAt,
        pin,
        warnings,
        partition,
        offset,
        timestamp,
        all);
  }

  /** Whether it warns of a jump that is still recent. A quiet group's last fit warns for ever. */
  public boolean hasJumped(long now) {
    return jumpedAt != null && now - jumpedAt < JumpDetector.WARNING_LIFETIME.toMillis();
  }

  /** Whether the target or a group value contains this text, ignoring case. */
  boolean matches(String text) {
    return containsIgnoreCase(target, text)
        || group.stream().anyMatch(value -> containsIgnoreCase(value, text));
  }

  private static String decode(String part) {
    try {
      return URLDecoder.decode(part, UTF_8);
    } catch (IllegalArgumentException e) {
      throw new RecordFormatException("its key is not that of a fit", e);
    }
  }

  private static @Nullable Long time(JsonNode value) {
    return value.isIntegralNumber() ? value.asLong() : null;
  }

  private static boolean containsIgnoreCase(String whole, String part) {
    for (int at = 0; at + part.length() <= whole.length(); at++) {
      if (whole.regionMatches(true, at, part, 0, part.length())) {
        return true;
      }
    }
    return false;
  }
}
