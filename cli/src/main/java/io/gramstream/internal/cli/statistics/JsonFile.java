package io.gramstream.internal.cli.statistics;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;
import io.gramstream.internal.cli.output.JsonErrors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Parses JSON that is mostly numbers. An array of them goes straight into a {@code double[]}. */
final class JsonFile {
  private static final int MAX_DEPTH = 32;

  static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          // A bound can be infinite. Elsewhere non-finite numbers are rejected later, where the
          // message can name the entry.
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private JsonFile() {}

  static JsonValue read(Path file) {
    String name = file.toString();
    try (JsonParser in = JSON.createParser(FileOpener.text(FileOpener.bytes(file), name))) {
      try {
        if (in.nextToken() == null) {
          throw new InputException(name, "the file is empty");
        }
        JsonValue whole = new JsonValue(name, "", value(in));
        if (in.nextToken() != null) {
          throw new InputException(
              name + ":" + in.currentLocation().getLineNr(),
              "a second JSON value starts here; give each set of statistics its own file");
        }
        return whole;
      } catch (JsonProcessingException e) {
        throw JsonErrors.toInputException(name, in, e);
      }
    } catch (IOException e) {
      throw new InputException(name, "reading failed: " + e.getMessage());
    }
  }

  private static @Nullable Object value(JsonParser in) throws IOException {
    return switch (in.currentToken()) {
      case START_OBJECT -> object(in);
      case START_ARRAY -> array(in);
      case VALUE_STRING -> in.getText();
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> in.getDoubleValue();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      default -> null;
    };
  }

  private static Map<String, @Nullable Object> object(JsonParser in) throws IOException {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      String key = in.currentName();
      in.nextToken();
      object.put(key, value(in));
    }
    return object;
  }

  private static Object array(JsonParser in) throws IOException {
    DoubleStream.Builder leading = DoubleStream.builder();
    while (in.nextToken().isNumeric()) {
      leading.add(in.getDoubleValue());
    }
    double[] numbers = leading.build().toArray();
    if (in.hasToken(JsonToken.END_ARRAY)) {
      return numbers;
    }
    List<@Nullable Object> items = new ArrayList<>(Arrays.stream(numbers).boxed().toList());
    do {
      items.add(value(in));
    } while (in.nextToken() != JsonToken.END_ARRAY);
    return items;
  }
}
