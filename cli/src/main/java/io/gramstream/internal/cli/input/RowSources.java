package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.record.RecordRows;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.source.UnseenFields;
import java.io.InputStream;
import java.util.Iterator;
import java.util.List;

/** Opens a single {@link RowSource} with the default settings. */
public final class RowSources {
  private RowSources() {}

  /** Reads a stream, which the source then owns; {@code name} stands for it in messages. */
  public static RowSource open(InputStream bytes, String name) {
    return new SourceOpener(name, FileSettings.DEFAULTS, read -> {}, new UnseenFields(1))
        .open(bytes);
  }

  /** The rows of records that are in memory. */
  public static RowSource of(List<FileRecord> records, String name) {
    return of(records, name, FileSettings.DEFAULTS);
  }

  static RowSource of(List<FileRecord> records, String name, FileSettings settings) {
    Iterator<FileRecord> each = records.iterator();
    return new RecordRows(
        () -> each.hasNext() ? each.next() : null, name, settings, new UnseenFields(1));
  }
}
