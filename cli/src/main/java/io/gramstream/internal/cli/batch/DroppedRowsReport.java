package io.gramstream.internal.cli.batch;

import io.gramstream.internal.cli.terminal.NumberFormats;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.pipeline.DroppedRows;

/** Tells the user of the rows that a model has skipped or rejected. */
public final class DroppedRowsReport {
  private DroppedRowsReport() {}

  public static void report(String model, DroppedRows omissions, Terminal terminal) {
    report(model, "skipped", omissions.skipped(), terminal);
    report(model, "rejected", omissions.rejected(), terminal);
  }

  private static void report(String model, String verb, DroppedRows.Kind kind, Terminal terminal) {
    if (kind.count() > 0) {
      terminal.warn(model + ": " + NumberFormats.count(kind.count(), "row") + " " + verb);
      kind.examples().forEach(example -> terminal.note("  " + example));
    }
    if (kind.count() > kind.examples().size()) {
      terminal.note(
          "  and " + NumberFormats.whole(kind.count() - kind.examples().size()) + " more");
    }
  }
}
