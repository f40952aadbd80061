package io.gramstream.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** Compares answers with the OpenAPI file: their types, and that no field is missing or unknown. */
final class ApiDescription {
  private final JsonNode file;

  ApiDescription(String yaml) {
    file =
        new ObjectMapper()
            .valueToTree(new Load(LoadSettings.builder().build()).loadFromString(yaml));
  }

  List<String> paths() {
    return file.path("paths").properties().stream().map(Map.Entry::getKey).toList();
  }

  void assertDescribes(String path, String method, JsonNode answer) {
    JsonNode response = resolve(file.path("paths").path(path).path(method).at("/responses/200"));
    JsonNode schema = response.at("/content/application~1json/schema");
    check(schema.has("oneOf") ? schema.at("/oneOf/0") : schema, answer, path);
  }

  private JsonNode resolve(JsonNode node) {
    return node.has("$ref") ? file.at(node.get("$ref").asText().substring(1)) : node;
  }

  private void check(JsonNode described, JsonNode value, String place) {
    JsonNode schema = resolve(described);
    String type =
        value.isIntegralNumber() ? "integer" : value.getNodeType().name().toLowerCase(Locale.ROOT);
    assertThat(schema.path("type").toString()).as(place).contains(type);
    if (value.isNull()) {
      return;
    }
    schema
        .path("required")
        .forEach(
            name -> assertThat(value.has(name.asText())).as("%s has %s", place, name).isTrue());
    if (value.isArray()) {
      value.forEach(item -> check(schema.path("items"), item, place + "[]"));
    } else if (schema.has("properties")) {
      value
          .properties()
          .forEach(
              field ->
                  check(
                      schema.path("properties").path(field.getKey()),
                      field.getValue(),
                      place + "." + field.getKey()));
    } else if (schema.has("additionalProperties")) {
      value.forEach(item -> check(schema.path("additionalProperties"), item, place + ".*"));
    }
  }
}
