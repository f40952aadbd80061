package io.gramstream.internal.client;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.gramstream.internal.features.expression.CollectionValue;
import io.gramstream.internal.features.expression.Event;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Reads the arrays and maps of {@code vector} and {@code sparse} terms from JSON. */
public final class JsonCollections {
  /** The deepest nesting of an event. */
  public static final int MAX_DEPTH = 100;

  /** The factory of all parsers of events. */
  public static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          // Python writes NaN. That should reject an event only if a model reads the field.
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private JsonCollections() {}

  /** Sets a slot from text, which may be an array or object in JSON, as in a cell of a CSV file. */
  public static void setText(Event event, int slot, String text) {
    try (JsonParser in = JSON.createParser(text)) {
      JsonToken first = in.nextToken();
      if (first != null && first.isStructStart()) {
        read(in, event, slot);
        if (in.nextToken() == null) {
          return;
        }
      }
      event.setText(slot, text);
    } catch (IOException notJson) {
      event.setText(slot, text);
    }
  }

  /**
   * Copies the value that starts at the parser's token, in UTF-8. Numbers stay as they are written:
   * Jackson's exact copy would throw on an exponent that is too large for a BigDecimal.
   */
  public static byte[] copy(JsonParser in) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator out = JSON.createGenerator(bytes)) {
      do {
        if (in.currentToken().isNumeric()) {
          out.writeNumber(in.getText());
        } else {
          out.copyCurrentEvent(in);
        }
      } while (!out.getOutputContext().inRoot() && in.nextToken() != null);
    }
    return bytes.toByteArray();
  }

  /** Reads the array or object that starts at the parser's token. */
  public static void read(JsonParser in, Event event, int slot) throws IOException {
    CollectionValue items =
        in.isExpectedStartArrayToken() ? event.setArray(slot) : event.setMap(slot);
    String key = "";
    for (JsonToken token = in.nextToken(); !token.isStructEnd(); token = in.nextToken()) {
      if (token == JsonToken.FIELD_NAME) {
        key = in.currentName();
      } else if (token.isNumeric()) {
        items.addNumber(key, in.getDoubleValue());
      } else if (token == JsonToken.VALUE_NULL) {
        items.addMissing(key);
      } else if (token.isScalarValue()) {
        items.addText(key, in.getText());
      } else {
        items.addUnreadable(key);
        in.skipChildren();
      }
    }
  }
}
