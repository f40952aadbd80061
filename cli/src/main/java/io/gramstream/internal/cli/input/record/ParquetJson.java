package io.gramstream.internal.cli.input.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.UUID;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.ListLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapKeyValueTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Writes a row of Parquet as JSON, by its logical types. */
final class ParquetJson {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .build();
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  private ParquetJson() {}

  static byte[] write(Group row) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator out = JSON.createGenerator(bytes)) {
      group(row, out);
    }
    return bytes.toByteArray();
  }

  private static void group(Group group, JsonGenerator out) throws IOException {
    GroupType type = group.getType();
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    if (logical instanceof ListLogicalTypeAnnotation) {
      array(group, 0, wrapsItem(type), out);
      return;
    }
    if (logical instanceof MapLogicalTypeAnnotation
        || logical instanceof MapKeyValueTypeAnnotation) {
      map(group, out);
      return;
    }
    out.writeStartObject();
    for (int i = 0; i < type.getFieldCount(); i++) {
      out.writeFieldName(type.getFieldName(i));
      field(group, i, out);
    }
    out.writeEndObject();
  }

  /** A map may have no values, and is then a set of keys. */
  private static void map(Group map, JsonGenerator out) throws IOException {
    if (map.getType().getType(0).asGroupType().getFieldCount() == 1) {
      array(map, 0, true, out);
      return;
    }
    out.writeStartObject();
    for (int i = 0; i < map.getFieldRepetitionCount(0); i++) {
      Group entry = map.getGroup(0, i);
      out.writeFieldName(
          entry.getType().getType(0).isPrimitive() ? scalar(entry, 0, 0).toString() : "" + i);
      field(entry, 1, out);
    }
    out.writeEndObject();
  }

  /**
   * A standard list has a group around each item; older writers repeat the item itself. The
   * conditions are the specification's backward-compatibility rules, in order.
   */
  private static boolean wrapsItem(GroupType list) {
    Type repeated = list.getType(0);
    return !repeated.isPrimitive()
        && repeated.asGroupType().getFieldCount() == 1
        && !repeated.asGroupType().getType(0).isRepetition(Type.Repetition.REPEATED)
        && !repeated.getName().equals("array")
        && !repeated.getName().equals(list.getName() + "_tuple");
  }

  private static void field(Group group, int field, JsonGenerator out) throws IOException {
    if (group.getType().getType(field).isRepetition(Type.Repetition.REPEATED)) {
      array(group, field, false, out);
    } else if (group.getFieldRepetitionCount(field) == 0) {
      out.writeNull();
    } else {
      value(group, field, 0, out);
    }
  }

  private static void array(Group group, int field, boolean wrapped, JsonGenerator out)
      throws IOException {
    out.writeStartArray();
    for (int i = 0; i < group.getFieldRepetitionCount(field); i++) {
      if (wrapped) {
        field(group.getGroup(field, i), 0, out);
      } else {
        value(group, field, i, out);
      }
    }
    out.writeEndArray();
  }

  private static void value(Group group, int field, int index, JsonGenerator out)
      throws IOException {
    if (group.getType().getType(field).isPrimitive()) {
      out.writeObject(scalar(group, field, index));
    } else {
      group(group.getGroup(field, index), out);
    }
  }

  /** A number, boolean or string. */
  private static Object scalar(Group group, int field, int index) {
    Type type = group.getType().getType(field);
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    return switch (type.asPrimitiveType().getPrimitiveTypeName()) {
      case BOOLEAN -> group.getBoolean(field, index);
      case FLOAT -> group.getFloat(field, index);
      case DOUBLE -> group.getDouble(field, index);
      case INT32 -> integer(group.getInteger(field, index), logical);
      case INT64 -> integer(group.getLong(field, index), logical);
      case INT96 -> {
        ByteBuffer bytes =
            group.getInt96(field, index).toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
        long nanos = bytes.getLong();
        yield Instant.EPOCH
            .plus(Duration.ofDays(bytes.getInt() - JULIAN_DAY_OF_1970))
            .plusNanos(nanos)
            .toString();
      }
      case BINARY, FIXED_LEN_BYTE_ARRAY -> binary(group.getBinary(field, index), logical);
    };
  }

  /** A time of day stays a count of its units since midnight, as in Avro. */
  private static Object integer(long value, @Nullable LogicalTypeAnnotation logical) {
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return BigDecimal.valueOf(value, decimal.getScale());
    }
    if (logical instanceof DateLogicalTypeAnnotation) {
      return LocalDate.ofEpochDay(value).toString();
    }
    if (logical instanceof TimestampLogicalTypeAnnotation time) {
      String utc = Instant.EPOCH.plus(value, ChronoUnit.valueOf(time.getUnit().name())).toString();
      return time.isAdjustedToUTC() ? utc : utc.substring(0, utc.length() - "Z".length());
    }
    if (value < 0 && logical instanceof IntLogicalTypeAnnotation type && !type.isSigned()) {
      return BigInteger.valueOf(value).add(BigInteger.ONE.shiftLeft(type.getBitWidth()));
    }
    return value;
  }

  private static Object binary(Binary value, @Nullable LogicalTypeAnnotation logical) {
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return new BigDecimal(new BigInteger(value.getBytes()), decimal.getScale());
    }
    ByteBuffer bytes = value.toByteBuffer();
    if (logical instanceof UUIDLogicalTypeAnnotation) {
      return new UUID(bytes.getLong(), bytes.getLong()).toString();
    }
    if (logical instanceof Float16LogicalTypeAnnotation) {
      return float16(bytes.order(ByteOrder.LITTLE_ENDIAN).getShort());
    }
    try { // Hive and Impala write strings with no annotation.
      return UTF_8.newDecoder().decode(bytes).toString();
    } catch (CharacterCodingException e) {
      return Base64.getEncoder().encodeToString(value.getBytes());
    }
  }

  /** IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
  private static double float16(short bits) {
    int exponent = (bits >> 10) & 0x1F;
    int fraction = bits & 0x3FF;
    double magnitude =
        switch (exponent) {
          case 0 -> Math.scalb((double) fraction, -24);
          case 0x1F -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb((double) (0x400 + fraction), exponent - 25);
        };
    return bits < 0 ? -magnitude : magnitude;
  }
}
