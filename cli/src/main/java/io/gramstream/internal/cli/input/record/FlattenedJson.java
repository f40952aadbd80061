package io.gramstream.internal.cli.input.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.gramstream.internal.client.JsonCollections;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The values of a JSON object by their paths, such as {@code shop.city}. Null is empty text. */
public final class FlattenedJson {
  enum CellType {
    STRING,
    /** A number, boolean or null, as it is written. */
    LITERAL,
    /** An array or object, as JSON text. */
    NESTED
  }

  record Cell(String text, CellType type, int depth) {}

  private FlattenedJson() {}

  /** Why the service would reject these bytes as an event, if it would. */
  public static Optional<String> validationError(byte[] json) {
    RowOutcome outcome = new JsonDecoder(new Event()).decode(json);
    return outcome.isAccepted() ? Optional.empty() : Optional.of(outcome.cause());
  }

  /** The cells in document order; empty if the bytes are not a JSON object. */
  static Map<String, Cell> of(byte[] json) {
    Map<String, Cell> cells = new LinkedHashMap<>();
    try (JsonParser in = JsonDecoder.parser(json)) {
      if (in.nextToken() != JsonToken.START_OBJECT) {
        return Map.of();
      }
      if (in.currentTokenLocation().getByteOffset() < 0) {
        // An event can be in UTF-16, where the parser counts no bytes.
        return validationError(json).isPresent() ? Map.of() : of(JsonCollections.copy(in));
      }
      read(in, json, "", 0, cells);
      return in.nextToken() == null ? cells : Map.of();
    } catch (IOException e) {
      return Map.of();
    }
  }

  private static void read(
      JsonParser in, byte[] json, String prefix, int depth, Map<String, Cell> cells)
      throws IOException {
    for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
      String path = prefix + key;
      JsonToken token = in.nextToken();
      Cell cell;
      if (token.isStructStart()) {
        int start = (int) in.currentTokenLocation().getByteOffset();
        if (token == JsonToken.START_OBJECT) {
          read(in, json, path + ".", depth + 1, cells);
        } else {
          in.skipChildren();
        }
        int end = (int) in.currentTokenLocation().getByteOffset() + 1;
        cell = new Cell(new String(json, start, end - start, UTF_8), CellType.NESTED, depth);
      } else {
        String text = token == JsonToken.VALUE_NULL ? "" : in.getText().strip();
        cell =
            new Cell(
                text, token == JsonToken.VALUE_STRING ? CellType.STRING : CellType.LITERAL, depth);
      }
      if (!path.isEmpty()) { // As in the service, a key with a dot outranks a nested one.
        cells.merge(path, cell, (first, later) -> later.depth() <= first.depth() ? later : first);
      }
    }
  }
}
