package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.pipeline.DroppedRows;

/** Warns of the rows that a model has skipped or rejected. */
public final class DroppedRowsReport {
  private DroppedRowsReport() {}

  public static void report(String model, DroppedRows dropped, Terminal terminal) {
    report(model, "skipped", dropped.skipped(), terminal);
    report(model, "rejected", dropped.rejected(), terminal);
  }

  private static void report(
      String model, String verb, DroppedRows.DropCount kind, Terminal terminal) {
    String rows = NumberFormats.count(kind.count(), "row");
    terminal.warnWithExamples(model + ": " + rows + " " + verb, kind.count(), kind.examples());
  }
}
