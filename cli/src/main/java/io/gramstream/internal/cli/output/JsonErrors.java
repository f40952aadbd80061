package io.gramstream.internal.cli.output;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.gramstream.internal.cli.input.source.InputException;

/** Turns Jackson's parse errors into messages for users, without its advice to programmers. */
public final class JsonErrors {
  private JsonErrors() {}

  public static InputException toInputException(
      String name, JsonParser in, JsonProcessingException e) {
    String cause = String.valueOf(e.getOriginalMessage());
    return new InputException(
        name + ":" + in.currentLocation().getLineNr(),
        cause.contains("end-of-input")
            ? "the JSON ends early: the file is cut short"
            : "not JSON: "
                + cause.replaceAll(
                    "(?s)(: enable `|: was expecting \\(| \\(for | \\(not recog|, from `).*", ""));
  }
}
