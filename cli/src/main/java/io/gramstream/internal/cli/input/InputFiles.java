package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.record.RecordRows;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.source.UnseenFields;
import io.gramstream.internal.cli.terminal.Progress;
import io.gramstream.internal.cli.terminal.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;

/** The files that a command is given. A folder stands for its files, and {@code -} for stdin. */
public final class InputFiles {
  /** For the help of a command that takes files. */
  public static final String DESCRIPTION =
      "CSV, JSON, Avro, Parquet or xlsx, plain or compressed; a folder or zip; or - for stdin.";

  private final List<DataFile> files;
  private final FileSettings settings;
  private final Terminal terminal;

  /** Lists the folders now, so that every pass reads the same files. */
  public InputFiles(List<Path> given, FileSettings settings, Terminal terminal) {
    this(terminal, DataFiles.list(given, settings), settings);
  }

  private InputFiles(Terminal terminal, List<DataFile> files, FileSettings settings) {
    this.terminal = terminal;
    this.files = files;
    this.settings = settings;
  }

  /** The files, with those of each folder in its place. */
  public List<Path> files() {
    return files.stream().map(DataFile::path).toList();
  }

  /** The files that can be read more than once, which may be none. */
  public InputFiles withoutPipes() {
    return new InputFiles(
        terminal, files.stream().filter(file -> !isPipe(file.path())).toList(), settings);
  }

  /** Opens each file in turn, and closes it after the action. There is one at least. */
  public void forEach(Consumer<RowSource> action) {
    forEachWhile(() -> true, action);
  }

  /** The same, but it opens no further file once {@code wanted} is false. */
  public void forEachWhile(BooleanSupplier wanted, Consumer<RowSource> action) {
    UnseenFields unseenFields = new UnseenFields(files.size());
    try (Progress progress = terminal.progress("reading", size(), "bytes")) {
      AtomicBoolean any = new AtomicBoolean();
      for (int i = 0; i < files.size() && wanted.getAsBoolean(); i++) {
        DataFile file = files.get(i);
        boolean lastFile = i == files.size() - 1;
        String name = file.path().equals(DataFile.STDIN) ? "stdin" : file.path().toString();
        new SourceOpener(name, settings, progress::advance, unseenFields)
            .visit(
                file,
                (rows, last) -> {
                  if (isWorthReading(rows, !any.get(), lastFile && last)) {
                    action.accept(rows);
                    any.set(true);
                  }
                  return wanted.getAsBoolean();
                });
      }
    }
    unseenFields.requireAllSeen();
  }

  /** The first source expands a formula's dot, so it must have rows if any has. */
  private static boolean isWorthReading(RowSource rows, boolean first, boolean last) {
    return first ? last || !rows.isEmpty() : !RecordRows.hasNoColumns(rows);
  }

  /**
   * Reads each file as if it were the only one, for a command that cannot roll back. The action
   * that the reader returns runs once the file is known to have every field.
   */
  public void forEachSeparately(Function<RowSource, Runnable> reader) {
    for (DataFile file : files) {
      List<Runnable> deferred = new ArrayList<>();
      new InputFiles(terminal, List.of(file), settings)
          .forEach(
              rows -> {
                if (!RecordRows.hasNoColumns(rows)) {
                  deferred.add(reader.apply(rows));
                }
              });
      deferred.forEach(Runnable::run);
    }
  }

  private long size() {
    boolean known = files().stream().noneMatch(InputFiles::isPipe);
    return known ? files().stream().mapToLong(file -> file.toFile().length()).sum() : -1;
  }

  private static boolean isPipe(Path file) {
    return file.equals(DataFile.STDIN) || (Files.exists(file) && !Files.isRegularFile(file));
  }
}
