package io.gramstream.internal.engine.decode;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.gramstream.schemas.RecordFormatException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** A parser of Avro schemas that, as some writers do, validates neither names nor defaults. */
public final class AvroSchemaParser {
  private static final int MAX_CAUSE_LENGTH = 200;

  private AvroSchemaParser() {}

  /** Parses the texts in order, and returns the last. Each may use the types of those before it. */
  public static Schema parseLast(List<String> texts) {
    Map<String, Schema> types = new LinkedHashMap<>();
    for (String text : texts.subList(0, texts.size() - 1)) {
      types.putAll(parse(text, types.values()).types());
    }
    return parse(texts.get(texts.size() - 1), types.values()).schema();
  }

  /** A schema, and every named type that its parser knew. */
  public record ParsedSchema(Schema schema, Map<String, Schema> types) {}

  /**
   * Parses a schema that may use the known types, or redefine them.
   *
   * @throws RecordFormatException if it is not a valid schema
   */
  public static ParsedSchema parse(String text, Collection<Schema> known) {
    Map<String, Schema> usable = new LinkedHashMap<>();
    known.forEach(type -> usable.put(type.getFullName(), type));
    while (true) {
      try {
        Schema.Parser parser =
            new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
        parser.addTypes(usable.values());
        Schema schema = parser.parse(text);
        return new ParsedSchema(schema, parser.getTypes());
      } catch (RuntimeException e) { // Avro's parser throws many kinds.
        String message = String.valueOf(e.getMessage());
        if (usable.remove(message.replace("Can't redefine: ", "")) == null) {
          throw new RecordFormatException(describe(e), e);
        }
      } catch (StackOverflowError e) {
        throw new RecordFormatException("its types are nested too deep");
      }
    }
  }

  private static String describe(RuntimeException e) {
    String cause =
        e.getCause() instanceof JsonProcessingException json && json.getLocation() != null
            ? "not JSON, at line " + json.getLocation().getLineNr()
            : String.valueOf(e.getMessage()).replaceAll("\\p{Cc}+", " ");
    return cause.substring(0, Math.min(cause.length(), MAX_CAUSE_LENGTH));
  }
}
