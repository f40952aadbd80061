package io.gramstream.internal.cli.send;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.expression.Times;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Conversions;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.jspecify.annotations.Nullable;

/** Converts JSON values and cells to Avro values. An array or map may be given as JSON text. */
final class AvroValues {
  static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final int MAX_DIGITS = 1000;

  private AvroValues() {}

  /**
   * The value of the field {@code name}, or of the whole row if that is empty.
   *
   * @throws CommandException if the schema cannot hold it
   */
  static @Nullable Object of(Schema schema, JsonNode value, String name) {
    if (schema.isUnion()) {
      return branch(schema, value, name);
    }
    if (value.isNull() && schema.getType() != Schema.Type.NULL) {
      throw CommandException.failed(quote(name) + " is missing, and the schema needs it");
    }
    try {
      return switch (schema.getType()) {
        case NULL -> {
          require(value.isNull());
          yield null;
        }
        case RECORD -> record(schema, collection(value, false), name.isEmpty() ? "" : name + ".");
        case ARRAY -> {
          List<@Nullable Object> items = new ArrayList<>();
          collection(value, true)
              .forEach(item -> items.add(of(schema.getElementType(), item, name)));
          yield items;
        }
        case MAP -> {
          Map<String, @Nullable Object> map = new LinkedHashMap<>();
          for (Map.Entry<String, JsonNode> entry : collection(value, false).properties()) {
            map.put(entry.getKey(), of(schema.getValueType(), entry.getValue(), name));
          }
          yield map;
        }
        default -> {
          require(value.isValueNode());
          if (value.isDouble() && schema.getType() == Schema.Type.DOUBLE) {
            yield value.doubleValue(); // May be NaN or infinite, which would not parse as text.
          }
          yield scalar(schema, value.asText());
        }
      };
    } catch (IllegalArgumentException
        | ArithmeticException
        | DateTimeParseException
        | AvroRuntimeException
        | JsonProcessingException e) {
      throw CommandException.failed(
          "%s is %s, which does not fit the type %s"
              .formatted(
                  name.isEmpty() ? "the row" : quote(name),
                  quote(value.isTextual() ? value.asText() : value.toString()),
                  Objects.requireNonNullElse(schema.getProp("logicalType"), schema.getName())));
    }
  }

  /** Converts to the first branch of a union that can hold the value. */
  private static @Nullable Object branch(Schema union, JsonNode value, String name) {
    if (value.isNull() && union.isNullable()) {
      return null;
    }
    CommandException failure = CommandException.failed(quote(name) + " can hold no value");
    for (Schema branch : union.getTypes()) {
      try {
        if (branch.getType() != Schema.Type.NULL) {
          return of(branch, value, name);
        }
      } catch (CommandException e) {
        failure = e;
      }
    }
    throw failure;
  }

  private static GenericData.Record record(Schema schema, JsonNode object, String prefix) {
    GenericData.Record record = new GenericData.Record(schema);
    for (Schema.Field field : schema.getFields()) {
      JsonNode value = find(field, object);
      boolean byDefault = value.isNull() && field.hasDefaultValue() && !field.schema().isNullable();
      record.put(
          field.pos(),
          byDefault
              ? GenericData.get().getDefaultValue(field)
              : of(field.schema(), value, prefix + field.name()));
    }
    return record;
  }

  /** The column with the field's name or alias, or else an object of those like {@code name.a}. */
  private static JsonNode find(Schema.Field field, JsonNode object) {
    if (object.has(field.name())) {
      return object.get(field.name());
    }
    for (String alias : field.aliases()) {
      if (object.has(alias)) {
        return object.get(alias);
      }
    }
    ObjectNode inner = JSON.createObjectNode();
    String start = field.name() + ".";
    for (Map.Entry<String, JsonNode> entry : object.properties()) {
      if (entry.getKey().startsWith(start) && !entry.getValue().isNull()) {
        inner.set(entry.getKey().substring(start.length()), entry.getValue());
      }
    }
    return inner.isEmpty() ? JSON.nullNode() : inner;
  }

  private static JsonNode collection(JsonNode value, boolean array) throws JsonProcessingException {
    JsonNode tree = value.isTextual() ? JSON.readTree(value.asText()) : value;
    require(array ? tree.isArray() : tree.isObject());
    return tree;
  }

  private static Object scalar(Schema schema, String text) {
    String logical = Objects.requireNonNullElse(schema.getProp("logicalType"), "");
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal type) {
      Conversions.DecimalConversion conversion = new Conversions.DecimalConversion();
      return schema.getType() == Schema.Type.FIXED
          ? conversion.toFixed(decimal(text), schema, type)
          : conversion.toBytes(decimal(text), schema, type);
    }
    return switch (schema.getType()) {
      case BOOLEAN -> {
        String word = text.toLowerCase(Locale.ROOT);
        require(word.matches("true|false|0|1"));
        yield word.equals("true") || word.equals("1");
      }
      case INT ->
          logical.equals("date")
              ? Math.toIntExact(LocalDate.parse(text).toEpochDay())
              : decimal(text).intValueExact();
      case LONG ->
          logical.contains("timestamp-") ? time(text, logical) : decimal(text).longValueExact();
      case FLOAT -> {
        float value = (float) number(text);
        require(Float.isFinite(value));
        yield value;
      }
      case DOUBLE -> number(text);
      case ENUM -> {
        require(schema.hasEnumSymbol(text));
        yield new GenericData.EnumSymbol(schema, text);
      }
      case BYTES ->
          logical.equals("big-decimal")
              ? new Conversions.BigDecimalConversion()
                  .toBytes(decimal(text), schema, LogicalTypes.bigDecimal())
              : ByteBuffer.wrap(text.getBytes(UTF_8));
      case FIXED -> {
        byte[] bytes =
            logical.equals("uuid")
                ? new Conversions.UUIDConversion()
                    .toFixed(UUID.fromString(text), schema, LogicalTypes.uuid())
                    .bytes()
                : text.getBytes(UTF_8);
        require(bytes.length == schema.getFixedSize());
        yield new GenericData.Fixed(schema, bytes);
      }
      default -> text;
    };
  }

  private static double number(String text) {
    double value = Numbers.parse(text);
    require(!Double.isNaN(value));
    return value;
  }

  private static BigDecimal decimal(String text) {
    require(text.length() <= MAX_DIGITS);
    BigDecimal value = new BigDecimal(text);
    require(Math.abs((long) value.scale()) <= MAX_DIGITS);
    return value;
  }

  /** A cell's time is ISO-8601 or milliseconds, whatever the unit of the field. */
  private static long time(String text, String logical) {
    long millis = Times.parse(text);
    require(millis != Times.NONE);
    int unit = logical.endsWith("nanos") ? 1_000_000 : logical.endsWith("micros") ? 1000 : 1;
    return Math.multiplyExact(millis, unit);
  }

  private static void require(boolean fits) {
    if (!fits) {
      throw new IllegalArgumentException();
    }
  }
}
