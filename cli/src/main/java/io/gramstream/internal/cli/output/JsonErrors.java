package io.gramstream.internal.cli.output;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;

/** Jackson's complaints, less the parts that are meant for programmers. */
public final class JsonErrors {
  private JsonErrors() {}

  public static InputException refusal(String name, JsonParser in, JsonProcessingException e) {
    String cause = String.valueOf(e.getOriginalMessage());
    return FileOpener.refusal(
        name + ":" + in.currentLocation().getLineNr(),
        cause.contains("end-of-input")
            ? "the JSON ends early: the file is cut short"
            : "not JSON: "
                + cause.replaceAll(
                    "(?s)(: enable `|: was expecting \\(| \\(for | \\(not recog|, from `).*", ""));
  }
}
