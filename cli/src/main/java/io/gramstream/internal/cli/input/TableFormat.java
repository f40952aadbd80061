package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.source.InputException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The table formats of a data lake. Their folders keep the files of earlier versions, and only a
 * log says which rows are current, so they cannot be read as plain folders.
 */
enum TableFormat {
  DELTA("a Delta Lake table", "_delta_log", ".*", "deltalake, DuckDB's delta_scan or Spark"),
  ICEBERG(
      "an Iceberg table",
      "metadata",
      ".*\\.metadata\\.json(?:\\.gz)?",
      "PyIceberg, DuckDB's iceberg_scan or Spark"),
  HUDI("a Hudi table", ".hoodie", ".*", "Spark or Flink");

  private final String description;
  private final String logFolder;
  private final String logFile;
  private final String readers;

  TableFormat(String description, String logFolder, String logFile, String readers) {
    this.description = description;
    this.logFolder = logFolder;
    this.logFile = logFile;
    this.readers = readers;
  }

  /** Refuses a folder that is a table. */
  static void refuseAt(Path folder) {
    at(folder).ifPresent(format -> format.refuse(folder.toString(), "this is "));
  }

  /** Refuses a folder that is a table, or lies in one. */
  static void refuseAround(Path folder) {
    refuseAt(folder);
    around(folder).ifPresent(format -> format.refuse(folder.toString(), "this is part of "));
  }

  /** Refuses a zip that holds a table. */
  static void refuseAmong(List<String> entries, String zip) {
    for (TableFormat format : values()) {
      Pattern log =
          Pattern.compile("(?:.*/)?" + Pattern.quote(format.logFolder) + "/" + format.logFile);
      if (entries.stream().anyMatch(log.asMatchPredicate())) {
        format.refuse(zip, "this holds ");
      }
    }
  }

  /** The warning for a table's file that is given by name, and so may be a current one. */
  static Optional<String> warning(Path file) {
    return around(file).map(format -> file + ": this is part of " + format.explanation());
  }

  private static Optional<TableFormat> around(Path path) {
    try {
      Optional<TableFormat> found = Optional.empty();
      for (Path above = path.toRealPath().getParent();
          above != null && found.isEmpty();
          above = above.getParent()) {
        found = at(above);
      }
      return found;
    } catch (IOException e) {
      return Optional.empty(); // Opening it fails too, and says why.
    }
  }

  private static Optional<TableFormat> at(Path folder) {
    return Arrays.stream(values()).filter(format -> format.hasLogIn(folder)).findFirst();
  }

  private boolean hasLogIn(Path folder) {
    String[] names = new File(folder.toFile(), logFolder).list();
    return names != null && Arrays.stream(names).anyMatch(name -> name.matches(logFile));
  }

  private void refuse(String location, String subject) {
    throw new InputException(location, subject + explanation());
  }

  private String explanation() {
    return description
        + ", whose files also hold deleted and replaced rows; export its current rows as Parquet, with "
        + readers;
  }
}
