package io.gramstream.internal.cli.lifecycle;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.TextTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The {@link ModelReport} as people read it: a line for each model, then its pins and warnings. */
public final class StatusTable {
  private static final List<TextTable.Column> COLUMNS =
      List.of(
          TextTable.Column.left("model", 0),
          TextTable.Column.left("state", 0),
          TextTable.Column.right("rows", 0),
          TextTable.Column.right("filtered", 0),
          TextTable.Column.right("skipped", 0),
          TextTable.Column.right("rejected", 0),
          TextTable.Column.right("lag", 0),
          TextTable.Column.right("explained", 0),
          TextTable.Column.right("forward error", 0),
          TextTable.Column.right("age", 0),
          TextTable.Column.left("pin", 0));

  private StatusTable() {}

  public static List<String> render(JsonNode report) {
    long now = report.path("now").asLong();
    List<List<String>> rows = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    if (!report.path("running").asBoolean()) {
      notes.add(
          "NOT RUNNING: application " + report.path("application").asText() + " has no instance");
    }
    for (JsonNode model : report.path("models")) {
      rows.add(row(model, now));
      addPins(notes, model, now);
      for (JsonNode warning : model.path("warnings")) {
        notes.add(
            "warning: "
                + VersionAnswers.name(model.path("name").asText(), warning)
                + ": "
                + warning.path("text").asText());
      }
    }
    for (JsonNode model : report.path("inactive")) {
      List<String> row =
          new ArrayList<>(List.of(model.path("name").asText(), model.path("state").asText()));
      row.addAll(Collections.nCopies(COLUMNS.size() - row.size(), ""));
      rows.add(row);
    }
    List<String> lines = new ArrayList<>(TextTable.render(COLUMNS, rows));
    if (!notes.isEmpty()) {
      lines.add("");
    }
    lines.addAll(notes);
    return lines;
  }

  private static List<String> row(JsonNode model, long now) {
    JsonNode events = model.path("events");
    int pinned = model.path("pinned").asInt();
    return List.of(
        model.path("name").asText(),
        model.path("state").asText().replace('_', ' '),
        whole(model.path("rows")),
        whole(events.path("filtered")),
        whole(events.path("skipped")),
        whole(events.path("rejected")),
        whole(model.path("lag")),
        NumberFormats.percent(figure(model.path("deviance_explained"))),
        NumberFormats.optional(figure(model.path("forward_error")), 4),
        model.hasNonNull("fitted_at")
            ? NumberFormats.span(now - model.path("fitted_at").asLong())
            : NumberFormats.UNDEFINED,
        pinned == 0
            ? NumberFormats.UNDEFINED
            : model.path("fits").asInt() > 1
                ? "PINNED (" + NumberFormats.count(pinned, "fit") + ")"
                : "PINNED");
  }

  private static void addPins(List<String> notes, JsonNode model, long now) {
    String name = model.path("name").asText();
    Set<String> lines = new LinkedHashSet<>();
    for (JsonNode pin : model.path("pins")) {
      lines.add(
          "PINNED: %s is held at version %s, by %s, for %s now"
              .formatted(
                  VersionAnswers.name(name, pin),
                  pin.path("version"),
                  pin.path("by").asText().equals("guard") ? "its guard" : "a user",
                  NumberFormats.span(now - pin.path("at").asLong())));
    }
    notes.addAll(lines);
    int more = model.path("pinned").asInt() - model.path("pins").size();
    if (more > 0) {
      notes.add("PINNED: and " + NumberFormats.count(more, "more fit") + " of " + name);
    }
  }

  private static String whole(JsonNode number) {
    return number.isNumber() ? NumberFormats.whole(number.asLong()) : NumberFormats.UNDEFINED;
  }

  private static @Nullable Double figure(JsonNode number) {
    return number.isNumber() ? number.asDouble() : null;
  }
}
