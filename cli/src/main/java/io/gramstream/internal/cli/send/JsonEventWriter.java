package io.gramstream.internal.cli.send;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.input.record.FlattenedJson;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.decode.JsonDecoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;

/** Serialises a row as a JSON object, losslessly: a number keeps its digits. */
final class JsonEventWriter {
  private static final JsonFactory JSON = new JsonFactory();

  /** JSON's own grammar, which leaves a code such as 007 or +44 as text. */
  private static final Pattern NUMBER =
      Pattern.compile("-?+(?:0|[1-9][0-9]*+)(?:\\.[0-9]++)?+(?:[eE][+-]?+[0-9]++)?+");

  /** Parsers reject much longer numbers, and with them the whole event. */
  private static final int MAX_NUMBER_LENGTH = 400;

  private JsonEventWriter() {}

  /** A row that was read as a record keeps its nesting and types. */
  static byte[] write(RowSource row) {
    return row.record()
        .map(JsonEventWriter::checked)
        .orElseGet(() -> write(row.columns(), row::cell));
  }

  static JsonNode tree(FileRecord record) {
    try (JsonParser in = JsonDecoder.parser(checked(record))) {
      return AvroValues.JSON.readTree(in);
    } catch (IOException | NumberFormatException e) {
      throw CommandException.failed(record.location() + ": it has a number that Avro cannot hold");
    }
  }

  private static byte[] checked(FileRecord record) {
    byte[] json = record.json();
    Optional<String> fault = FlattenedJson.validationError(json);
    if (fault.isPresent()) {
      throw CommandException.failed(record.location() + ": " + fault.get());
    }
    return json;
  }

  static byte[] write(List<String> columns, IntFunction<String> cells) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = JSON.createGenerator(bytes)) {
      json.writeStartObject();
      for (int i = 0; i < columns.size(); i++) {
        json.writeFieldName(columns.get(i));
        writeCell(json, cells.apply(i));
      }
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static boolean isNumber(String cell) {
    return cell.length() <= MAX_NUMBER_LENGTH && NUMBER.matcher(cell).matches();
  }

  private static void writeCell(JsonGenerator json, String cell) throws IOException {
    if (cell.isEmpty() || cell.equals("NA")) {
      json.writeNull();
    } else if (cell.equals("true") || cell.equals("false")) {
      json.writeBoolean(cell.equals("true"));
    } else if (isNumber(cell)) {
      json.writeNumber(cell);
    } else {
      json.writeString(cell);
    }
  }
}
