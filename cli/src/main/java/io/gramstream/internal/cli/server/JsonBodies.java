package io.gramstream.internal.cli.server;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.solver.text.Spelling;
import io.javalin.http.BadRequestResponse;
import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.Context;
import io.javalin.http.UnsupportedMediaTypeResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads JSON request bodies, and sends JSON responses. */
final class JsonBodies {
  private static final int MAX_BODY_BYTES = 1 << 20;
  static final JsonMapper MAPPER =
      JsonMapper.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  private static final String TYPE = "application/json";

  private JsonBodies() {}

  static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  /** Reads one value, from its first token to its last. */
  interface ValueParser<T> {
    T read(JsonParser in) throws IOException;
  }

  static JsonNode body(Context http) throws IOException {
    return body(http, in -> in.<JsonNode>readValueAsTree());
  }

  /** Reads the body. Its required content type forces a CORS preflight on other sites. */
  static <T> T body(Context http, ValueParser<T> parser) throws IOException {
    String type = Objects.requireNonNullElse(http.header("Content-Type"), "");
    if (!type.split(";", 2)[0].strip().equalsIgnoreCase(TYPE)) {
      throw new UnsupportedMediaTypeResponse("the Content-Type must be " + TYPE);
    }
    if (http.req().getContentLengthLong() > MAX_BODY_BYTES) {
      throw tooLong();
    }
    byte[] body = http.req().getInputStream().readNBytes(MAX_BODY_BYTES + 1);
    if (body.length > MAX_BODY_BYTES) {
      throw tooLong();
    }
    try (JsonParser in = MAPPER.createParser(body)) {
      if (in.nextToken() == null) {
        throw new BadRequestResponse("the body is empty");
      }
      T value = parser.read(in);
      if (in.nextToken() != null) {
        throw new BadRequestResponse("the body has more than one JSON value");
      }
      return value;
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new BadRequestResponse(
          "the body is not JSON"
              + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr())
              + ": "
              + e.getOriginalMessage().split(" \\(|: expected", 2)[0]);
    }
  }

  /** Refuses a body that is no object, or has other keys than these. */
  static void requireObject(JsonNode body, List<String> keys, String example) {
    if (!body.isObject()) {
      throw new BadRequestResponse("the body must be an object, such as " + example);
    }
    for (Map.Entry<String, JsonNode> entry : body.properties()) {
      if (!keys.contains(entry.getKey())) {
        throw new BadRequestResponse(
            "unknown key " + quote(entry.getKey()) + Spelling.suggest(entry.getKey(), keys));
      }
    }
  }

  /** The object under a key, with each value that is not text as its JSON. */
  static Map<String, String> texts(JsonNode body, String key) {
    if (body.hasNonNull(key) && !body.path(key).isObject()) {
      throw new BadRequestResponse(quote(key) + " must be an object");
    }
    Map<String, String> texts = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> entry : body.path(key).properties()) {
      JsonNode value = entry.getValue();
      texts.put(entry.getKey(), value.isTextual() ? value.asText() : value.toString());
    }
    return texts;
  }

  static void send(Context http, JsonNode response) {
    send(http, response.toString());
  }

  static void send(Context http, String json) {
    http.contentType(TYPE).result(json.getBytes(UTF_8));
  }

  private static ContentTooLargeResponse tooLong() {
    return new ContentTooLargeResponse("a body can have " + MAX_BODY_BYTES + " bytes at most");
  }
}
