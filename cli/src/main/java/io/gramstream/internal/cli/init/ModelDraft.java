package io.gramstream.internal.cli.init;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.decode.Envelope;
import io.gramstream.internal.engine.decode.EventFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Renders a {@link ModelGuess} as a commented model file.
 *
 * @param source a description of what was sampled
 * @param formats the formats of the topic's events
 * @param schemas the schema files that were given, relative to the model file
 * @param message the type of bare Protobuf messages
 * @param registry the keys of {@code schema_registry}, each with text or a mapping
 */
public record ModelDraft(
    String source,
    String name,
    String topic,
    List<EventFormat> formats,
    Envelope envelope,
    List<String> schemas,
    @Nullable String message,
    Map<String, Object> registry) {
  private static final int WIDTH = 100;
  private static final int MAX_REASONS = 100;
  private static final Pattern PLAIN_SCALAR =
      Pattern.compile("(?!(?i:true|false|null)$)[A-Za-z_$][\\w.-]*");
  private static final Pattern PLAIN_CONDITION = Pattern.compile("[\\w$.]+ == \"[\\w ./-]+\"");
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}\\uFFFE\\uFFFF]");

  public String text(ModelGuess guess) {
    List<String> lines = new ArrayList<>();
    lines.add(comment("", "Drafted from " + guess.rows + " rows of " + source + "."));
    lines.add(
        comment(
            "",
            "Try it with 'gramstream fit FILE --models THIS', or serve it with 'gramstream run THIS'."));
    lines.add(
        "application: "
            + ModelFile.DEFAULT_APPLICATION
            + "  # starts the names of the service's own topics");
    if (registry.size() == 1) {
      lines.add("schema_registry: " + value(Objects.requireNonNull(registry.get("url"))));
    } else if (!registry.isEmpty()) {
      lines.add("schema_registry:");
      registry.forEach((key, value) -> lines.add("  " + key + ": " + value(value)));
    }
    lines.add("models:");
    lines.add("  - name: " + scalar(name));
    lines.add("    topic: " + scalar(topic) + "  # where 'run' reads events");
    input(guess, lines);
    where(guess, lines);
    if (guess.targetIsGuessed) {
      lines.add("    # The target is a guess: 'init --target FIELD' drafts a model of another.");
    }
    formula(guess, lines);
    family(guess.classes, lines);
    leftOut(guess, lines);
    lines.add(
        guess.time == null
            ? "    # time: FIELD  # each row's time; without it, the record's timestamp"
            : "    time: " + scalar(guess.time) + "  # each row's time");
    if (guess.timeUnit != null) {
      lines.add("    time_unit: " + guess.timeUnit + "  # guessed from the size of the numbers");
    }
    lines.add("    # half_life: 30d  # halves a row's weight at this age");
    lines.add("    # window: {size: 90d, step: 1d}  # keeps only the newest rows");
    groupBy(guess, lines);
    lines.add("    # folds: 5  # chooses the penalty by cross-validation, not by BIC");
    lines.add("    fit: {alpha: 1}  # 1 is the lasso, 0 is ridge");
    return String.join("\n", lines) + "\n";
  }

  private void input(ModelGuess guess, List<String> lines) {
    List<String> names = formats.stream().map(EventFormat::toString).toList();
    lines.add("    format: " + (names.size() == 1 ? names.get(0) : list(names)));
    if (envelope != Envelope.NONE) {
      lines.add("    envelope: " + envelope);
    }
    if (!schemas.isEmpty()
        && (formats.stream().anyMatch(EventFormat::needsSchemas)
            || guess.readsKey()
            || envelope == Envelope.DEBEZIUM)) {
      lines.add("    schemas: " + list(schemas));
    }
    if (message != null && formats.contains(EventFormat.PROTOBUF)) {
      lines.add("    message: " + scalar(message));
    }
    if (guess.primaryKey != null) {
      lines.add(
          "    primary_key: "
              + list(List.of(guess.primaryKey))
              + "  # a guess; only each key's newest row counts");
    } else if (guess.needsPrimaryKey) {
      lines.add("    # primary_key: [FIELD]  # needed, since these events have no record key");
    }
  }

  private static void family(List<String> classes, List<String> lines) {
    if (classes.size() == 2) {
      lines.add("    family: binomial");
      lines.add(
          "    positive: " + scalar(classes.get(0)) + "  # a guess; its probability is predicted");
      lines.add("    negative: " + scalar(classes.get(1)));
    } else if (!classes.isEmpty()) {
      lines.add("    family: multinomial  # the sample has " + classes.size() + " classes");
    }
  }

  private static void where(ModelGuess guess, List<String> lines) {
    if (guess.where == null) {
      return;
    }
    boolean isPlain = PLAIN_CONDITION.matcher(guess.where).matches();
    lines.add("    where: " + (isPlain ? guess.where : scalar(guess.where)));
    lines.add("    # The topic seems to mix kinds of event. These others are filtered out:");
    for (EventKinds.Kind kind : guess.otherKinds) {
      String count = NumberFormats.count(kind.rows().cardinality(), "event");
      lines.add(comment("    ", "  " + kind.value() + ": " + count));
    }
  }

  private static void groupBy(ModelGuess guess, List<String> lines) {
    if (guess.groups.isEmpty()) {
      lines.add("    # group_by: [FIELD]  # a model for each value");
    }
    for (ColumnProfile group : guess.groups) {
      lines.add(
          "    # group_by: [%s]  # a model for each of its %d values"
              .formatted(scalar(group.name), group.distinct()));
    }
  }

  /** Uses a YAML folded block, which needs no escapes and joins its lines with spaces. */
  private static void formula(ModelGuess guess, List<String> lines) {
    String left = guess.targets.stream().map(ModelGuess::field).collect(Collectors.joining(" + "));
    String whole = left + " ~ " + String.join(" + ", guess.terms);
    if (UNPRINTABLE.matcher(whole).find()) {
      lines.add("    formula: " + scalar(whole));
      return;
    }
    lines.add("    formula: >-");
    StringBuilder line = new StringBuilder("      " + left + " ~ " + guess.terms.get(0));
    for (String term : guess.terms.subList(1, guess.terms.size())) {
      if (line.length() + " + ".length() + term.length() > WIDTH) {
        lines.add(line.toString());
        line = new StringBuilder("     ");
      }
      line.append(" + ").append(term);
    }
    lines.add(line.toString());
  }

  private static void leftOut(ModelGuess guess, List<String> lines) {
    if (!guess.leftOut.isEmpty()) {
      lines.add("    # Left out:");
    }
    guess.leftOut.entrySet().stream()
        .limit(MAX_REASONS)
        .forEach(e -> lines.add(comment("    ", "  " + e.getKey() + ": " + e.getValue())));
    if (guess.leftOut.size() > MAX_REASONS) {
      lines.add(comment("    ", "  and " + (guess.leftOut.size() - MAX_REASONS) + " more"));
    }
    if (guess.completeRows() < guess.rows) {
      lines.add(
          "    # missing: zero  # without it, "
              + (guess.rows - guess.completeRows())
              + " of the sample's rows are skipped for a missing value");
    }
  }

  private static String comment(String indent, String text) {
    return indent + "# " + UNPRINTABLE.matcher(text).replaceAll("?");
  }

  private static String value(Object value) {
    return value instanceof Map<?, ?> map
        ? map.entrySet().stream()
            .map(entry -> value(entry.getKey()) + ": " + value(entry.getValue()))
            .collect(Collectors.joining(", ", "{", "}"))
        : scalar(value.toString());
  }

  private static String list(List<String> items) {
    return items.stream().map(ModelDraft::scalar).collect(Collectors.joining(", ", "[", "]"));
  }

  private static String scalar(String text) {
    if (PLAIN_SCALAR.matcher(text).matches()) {
      return text;
    }
    String escaped = text.replace("\\", "\\\\").replace("\"", "\\\"");
    return '"'
        + UNPRINTABLE
            .matcher(escaped)
            .replaceAll(match -> "\\\\U%08X".formatted(match.group().codePointAt(0)))
        + '"';
  }
}
