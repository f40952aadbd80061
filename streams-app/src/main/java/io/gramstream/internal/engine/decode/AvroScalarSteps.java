package io.gramstream.internal.engine.decode;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.gramstream.internal.client.ValueSink;
import io.gramstream.internal.features.expression.EventField;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.ToLongFunction;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** Compiles the steps that read single Avro values, each to what its JSON form would give. */
final class AvroScalarSteps {
  private static final long DAY = Duration.ofDays(1).toMillis();
  private static final int MAX_DECIMAL_LENGTH = 256;

  private final ValueSink target;
  private final boolean asText;

  AvroScalarSteps(ValueSink target) {
    this.target = target;
    asText = target.kinds().contains(EventField.Kind.TEXT);
  }

  /** Reads a value of any type. One that is no single value is marked so, and passed over. */
  AvroStep read(Schema schema, AvroSkipSteps skips) {
    String logical = Objects.requireNonNullElse(schema.getProp("logicalType"), "");
    return switch (schema.getType()) {
      case NULL -> in -> target.missing();
      case BOOLEAN ->
          target.kinds().equals(Set.of(EventField.Kind.NUMBER))
              ? in -> target.number(in.readBoolean() ? 1 : 0)
              : in -> target.text(String.valueOf(in.readBoolean()));
      case INT -> logical.equals("date") ? date() : whole(AvroCursor::readInt);
      case LONG -> whole(longOrMillis(logical));
      case FLOAT -> in -> target.single(in.readFloat());
      case DOUBLE ->
          asText
              ? in -> target.text(NumberOutput.toString(in.readDouble(), true))
              : in -> target.number(in.readDouble());
      case STRING -> in -> target.text(in.readString());
      case ENUM -> {
        String[] symbols = schema.getEnumSymbols().toArray(String[]::new);
        yield in -> target.text(symbols[in.readChoice(symbols.length, "an enum")]);
      }
      case BYTES, FIXED -> binary(schema, logical, skips);
      case UNION -> AvroStep.union(schema, branch -> read(branch, skips));
      case ARRAY -> unreadable("an array", skips.over(schema));
      case MAP, RECORD -> unreadable("an object", skips.over(schema));
    };
  }

  private AvroStep whole(ToLongFunction<AvroCursor> value) {
    return asText
        ? in -> target.text(Long.toString(value.applyAsLong(in)))
        : in -> target.number((double) value.applyAsLong(in));
  }

  private static ToLongFunction<AvroCursor> longOrMillis(String logical) {
    return switch (logical) {
      case "timestamp-micros", "local-timestamp-micros" -> in -> Math.floorDiv(in.readLong(), 1000);
      case "timestamp-nanos", "local-timestamp-nanos" ->
          in -> Math.floorDiv(in.readLong(), 1_000_000);
      default -> AvroCursor::readLong;
    };
  }

  private AvroStep date() {
    return target.kinds().equals(Set.of(EventField.Kind.TIME))
        ? in -> target.number((double) (in.readInt() * DAY))
        : in -> target.text(LocalDate.ofEpochDay(in.readInt()).toString());
  }

  private AvroStep binary(Schema schema, String logical, AvroSkipSteps skips) {
    int size = schema.getType() == Schema.Type.FIXED ? schema.getFixedSize() : -1;
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      int scale = decimal.getScale();
      return in -> decimal(unscaled(in, size < 0 ? in.readLength() : size), scale);
    }
    if (logical.equals("big-decimal") && size < 0) {
      return in -> {
        int length = in.readLength();
        int end = in.position() + length;
        decimal(unscaled(in, in.readLength()), in.readInt());
        if (in.position() != end) {
          throw in.damage("a big-decimal does not fill its bytes");
        }
      };
    }
    if (logical.equals("uuid") && size == 16) {
      return in -> {
        ByteBuffer bytes = in.readBytes(size);
        target.text(new UUID(bytes.getLong(0), bytes.getLong(8)).toString());
      };
    }
    return unreadable("bytes", skips.over(schema));
  }

  private static BigInteger unscaled(AvroCursor in, int length) {
    if (length == 0 || length > MAX_DECIMAL_LENGTH) {
      throw in.damage("a decimal has " + length + " bytes, not 1 to " + MAX_DECIMAL_LENGTH);
    }
    byte[] digits = new byte[length];
    in.readBytes(length).get(digits);
    return new BigInteger(digits);
  }

  /** By way of its digits, which round to the double that JSON's would. */
  private void decimal(BigInteger unscaled, int scale) {
    target.text(new BigDecimal(unscaled, scale).toString());
  }

  private AvroStep unreadable(String what, AvroStep skip) {
    return in -> {
      target.unreadable(what);
      skip.run(in);
    };
  }
}
