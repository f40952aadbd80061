package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.counts.CauseCounts;
import io.gramstream.internal.engine.counts.EventCounts;
import io.gramstream.internal.engine.counts.EventWarnings;

/** Prints what became of a model's rows, once for all its fits. */
public final class EventCountsReport {
  private EventCountsReport() {}

  /** Unlike a fit's warnings, this tells of skipped and rejected rows however few they are. */
  public static void print(String model, EventCounts counts, Terminal terminal) {
    print(model, counts, "", terminal);
  }

  /** The same for the rows of files, whose times a flag can also give a unit. */
  static void printOfFiles(String model, EventCounts counts, Terminal terminal) {
    print(model, counts, ", or --time-unit", terminal);
  }

  private static void print(String model, EventCounts counts, String afterNote, Terminal terminal) {
    EventWarnings sentences = new EventWarnings(counts);
    if (counts.filtered() > 0) {
      terminal.note(model + ": " + sentences.filtered());
    }
    sentences.all().stream()
        .filter(warning -> warning.concern() == EventWarnings.Concern.REFUSED_ROWS)
        .forEach(warning -> terminal.warn(model + ": " + warning.text()));
    for (EventWarnings.EventWarning warning : sentences.ofValues()) {
      boolean isNote =
          warning.concern() == EventWarnings.Concern.NOTE && warning.text().contains("'time_unit");
      terminal.warn(model + ": " + warning.text() + (isNote ? afterNote : ""));
    }
    print(model + ": " + sentences.skipped(), counts.skipped(), terminal);
    print(model + ": " + sentences.rejected(), counts.rejected(), terminal);
  }

  private static void print(String sentence, CauseCounts dropped, Terminal terminal) {
    long others = dropped.total();
    if (others > 0) {
      terminal.warn(sentence);
    }
    for (CauseCounts.CommonCause cause : dropped.commonest()) {
      String more =
          cause.count() == 1
              ? ""
              : " (" + NumberFormats.whole(cause.count() - 1) + " more like it)";
      terminal.note("  " + cause.place() + ": " + cause.example() + more);
      others -= cause.count();
    }
    if (others > 0) {
      terminal.note("  and " + NumberFormats.whole(others) + " more");
    }
  }
}
