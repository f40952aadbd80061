package io.gramstream.internal.engine.fit;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.schemas.StoredJump;
import io.gramstream.internal.schemas.StoredPin;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes and reads the extensions of a fit's records, which docs/records.md describes. */
public final class FitExtensions {
  public static final String QUALITY = "quality";
  public static final String TIME_SPAN = "time_span";
  public static final String JUMP = "jump";
  public static final String PIN = "pin";
  public static final String DEFINITION = "definition";

  private static final String GENERATION = "generation";
  public static final String TOLERANCE = "tolerance";
  public static final String EFFECTIVE_ROWS = "effective_rows";
  public static final String POWER = "power";
  private static final MathContext DIGITS = new MathContext(9);
  private static final JsonMapper JSON = new JsonMapper();

  private FitExtensions() {}

  /** Adds the solver's figures for which the record has no field. */
  static void setFigures(PathRecord record, RegressionPath path) {
    path.tolerance().ifPresent(bound -> set(record, TOLERANCE, rounded(bound)));
    path.effectiveRows().ifPresent(rows -> set(record, EFFECTIVE_ROWS, rounded(rows)));
  }

  static void setPower(PathRecord record, double power) {
    set(record, POWER, DoubleNode.valueOf(power));
  }

  /** Without the last digits, which depend on the order in which rows were merged. */
  private static JsonNode rounded(double figure) {
    return DoubleNode.valueOf(new BigDecimal(figure, DIGITS).doubleValue());
  }

  /**
   * Adds those that every live fit has.
   *
   * @param definition the fingerprint of all the keys that shape it
   */
  public static void setLive(
      PathRecord record, ModelConfig model, long definition, GroupAggregate aggregate) {
    set(record, DEFINITION, JSON.getNodeFactory().textNode(HexFormat.of().toHexDigits(definition)));
    Point point = record.getPath().get(record.getSelected());
    boolean isScored = ForwardScore.existsFor(model.accumulation().rowSpec().family());
    double expected = isScored ? Baseline.expectedError(record, point) : Double.NaN;
    set(
        record,
        QUALITY,
        JSON.createObjectNode()
            .put("deviance_explained", point.getDevianceExplained())
            .put("expected_error", Double.isFinite(expected) ? expected : null));
    long newest = aggregate.statistics().newest();
    long oldest =
        Math.max(aggregate.oldest(), model.accumulation().decayAndWindow().windowStart(newest));
    set(
        record,
        TIME_SPAN,
        JSON.createObjectNode().put("from", oldest <= newest ? oldest : null).put("to", newest));
    if (model.generation() > 0) {
      set(record, GENERATION, JSON.getNodeFactory().numberNode(model.generation()));
    }
  }

  static void setJump(PathRecord record, StoredJump jump) {
    set(
        record,
        JUMP,
        JSON.createObjectNode()
            .put("version", jump.getVersion())
            .put("at", jump.getFoundAt())
            .putPOJO("columns", jump.getColumns()));
  }

  /** Marks a record as pinned, with a warning too, which any reader shows. */
  public static void setPin(PathRecord record, StoredPin pin) {
    set(record, PIN, pin(pin));
    String warning =
        pin.getGuardReason() == null
            ? "this fit is pinned; newer fits are held back until 'unpin'"
            : "the guard has pinned this fit, and newer fits are held back until 'unpin': "
                + pin.getGuardReason();
    PathRecords.warnFirst(record, List.of(warning));
  }

  /** The value of the extension {@link #PIN}. */
  public static ObjectNode pin(StoredPin pin) {
    return JSON.createObjectNode()
        .put("version", pin.getVersion())
        .put("by", pin.getGuardReason() == null ? "user" : "guard")
        .put("at", pin.getPinnedAt());
  }

  /** The generation of the model that made a record with these extensions. */
  public static long generation(@Nullable Map<String, String> extensions) {
    return get(extensions, GENERATION).asLong(0);
  }

  /** The value of one; a missing node if there is none, or it is not JSON. */
  public static JsonNode get(@Nullable Map<String, String> extensions, String name) {
    String text = extensions == null ? null : extensions.get(name);
    try {
      return text == null ? JSON.missingNode() : JSON.readTree(text);
    } catch (JsonProcessingException e) {
      return JSON.missingNode();
    }
  }

  private static void set(PathRecord record, String name, JsonNode value) {
    record.setExtensions(with(record.getExtensions(), name, value.toString()));
  }

  /** The extensions with one more, unless its value is null. */
  static @Nullable Map<String, String> with(
      @Nullable Map<String, String> extensions, String name, @Nullable String value) {
    if (value == null) {
      return extensions;
    }
    Map<String, String> more = new TreeMap<>(Objects.requireNonNullElse(extensions, Map.of()));
    more.put(name, value);
    return more;
  }
}
