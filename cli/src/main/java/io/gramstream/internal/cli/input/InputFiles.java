package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.record.RecordRows;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.input.source.UnseenFields;
import io.gramstream.internal.cli.terminal.Progress;
import io.gramstream.internal.cli.terminal.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;

/** The files that a command is given. A folder stands for its files, and {@code -} for stdin. */
public final class InputFiles {
  /** For the help of a command that takes files. */
  public static final String DESCRIPTION =
      "CSV, JSON, Avro or Parquet, plain or gzip; a folder; or - for stdin.";

  private static final Path STDIN = Path.of("-");

  private final List<Path> files = new ArrayList<>();
  private final FileSettings settings;
  private final Terminal terminal;

  /** Lists the folders now, so that every pass reads the same files. */
  public InputFiles(List<Path> given, FileSettings settings, Terminal terminal) {
    this.settings = settings;
    this.terminal = terminal;
    if (Collections.frequency(given, STDIN) > 1) {
      throw new InputException("-", "stdin can be read only once");
    }
    for (Path path : given) {
      files.addAll(
          !path.equals(STDIN) && Files.isDirectory(path) ? DataFiles.files(path) : List.of(path));
    }
  }

  /** The files, with those of each folder in its place. */
  public List<Path> files() {
    return List.copyOf(files);
  }

  /** The files that can be read more than once, which may be none. */
  public InputFiles withoutPipes() {
    return new InputFiles(
        files.stream().filter(file -> !isPipe(file)).toList(), settings, terminal);
  }

  /** Opens each file in turn, and closes it after the action. There is one at least. */
  public void forEach(Consumer<RowSource> action) {
    forEachWhile(() -> true, action);
  }

  /** The same, but it opens no further file once {@code wanted} is false. */
  public void forEachWhile(BooleanSupplier wanted, Consumer<RowSource> action) {
    UnseenFields unseenFields = new UnseenFields(files.size());
    try (Progress progress = terminal.progress("reading", size(), "bytes")) {
      FormatDetector detector = new FormatDetector(settings, progress::advance, unseenFields);
      boolean any = false;
      for (int i = 0; i < files.size() && wanted.getAsBoolean(); i++) {
        Path file = files.get(i);
        try (RowSource rows =
            file.equals(STDIN) ? detector.open(System.in, "stdin", null) : detector.open(file)) {
          // A file with no records has no columns either, and must not define the formula's dot.
          boolean onlyOne = !any && i == files.size() - 1;
          if (onlyOne || !(rows instanceof RecordRows records && records.isEmpty())) {
            action.accept(rows);
            any = true;
          }
        }
      }
    }
    unseenFields.requireAllSeen();
  }

  /**
   * Reads each file as if it were the only one, for a command that cannot roll back. The action
   * that the reader returns runs once the file is known to have every field.
   */
  public void forEachSeparately(Function<RowSource, Runnable> reader) {
    for (Path file : files) {
      List<Runnable> deferred = new ArrayList<>();
      new InputFiles(List.of(file), settings, terminal)
          .forEach(
              rows -> {
                if (!(rows instanceof RecordRows records && records.isEmpty())) {
                  deferred.add(reader.apply(rows));
                }
              });
      deferred.forEach(Runnable::run);
    }
  }

  private long size() {
    boolean known = files.stream().noneMatch(InputFiles::isPipe);
    return known ? files.stream().mapToLong(file -> file.toFile().length()).sum() : -1;
  }

  private static boolean isPipe(Path file) {
    return file.equals(STDIN) || (Files.exists(file) && !Files.isRegularFile(file));
  }
}
