package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the data files that the paths of a command stand for. */
final class DataFiles {
  /** Hidden files, and the markers and work files of Spark, Hadoop, Office and Windows. */
  private static final Pattern IGNORED =
      Pattern.compile("(?is)[._].*|~\\$.*|thumbs\\.db|desktop\\.ini|readme(?:\\.(?:md|txt))?");

  /** A key may start with an underscore, as in _date=2025-01-31. */
  private static final Pattern PARTITION = Pattern.compile("(?s)_[^=]*=.*");

  private static final Pattern PACKED = Pattern.compile("(?i)\\.(?:gz|zstd?|bz2|xz|zip|xls[xm])$");
  private static final Pattern PLAIN =
      Pattern.compile("(?i)\\.(?:[ct]sv|txt|jsonl?|ndjson|avro|parquet)$");

  private DataFiles() {}

  /** The given files, with those of each folder in its place. */
  static List<DataFile> list(List<Path> given, FileSettings settings) {
    if (Collections.frequency(given, DataFile.STDIN) > 1) {
      throw new InputException("-", "stdin can be read only once");
    }
    List<Path> files = new ArrayList<>();
    Set<Path> found = new HashSet<>();
    Set<String> keys = new HashSet<>();
    Optional<String> ofTable = Optional.empty();
    for (Path path : given) {
      if (!path.equals(DataFile.STDIN) && Files.isDirectory(path)) {
        List<Path> inside = files(path);
        warnOfCopies(inside.stream().map(Path::toString).toList(), settings);
        inside.forEach(
            file -> keys.addAll(HivePartition.parse(path.relativize(file).toString()).keySet()));
        found.addAll(inside);
        files.addAll(inside);
      } else {
        files.add(path);
        if (ofTable.isEmpty() && path.toString().matches(".*\\.(?:parquet|avro)")) {
          ofTable = TableFormat.warning(path);
        }
      }
    }
    ofTable.ifPresent(settings.warnings());
    List<HivePartition> partitions =
        HivePartition.of(files.stream().map(file -> file.normalize().toString()).toList(), keys);
    return IntStream.range(0, files.size())
        .mapToObj(i -> new DataFile(files.get(i), partitions.get(i), found.contains(files.get(i))))
        .toList();
  }

  /** Warns of a file that lies beside what seems to be unpacked or exported from it. */
  static void warnOfCopies(List<String> paths, FileSettings settings) {
    Map<String, String> packed = new HashMap<>();
    paths.stream().filter(PACKED.asPredicate()).forEach(path -> packed.put(stem(path), path));
    for (String path : paths) {
      String folder = path.substring(0, Math.max(0, path.lastIndexOf('/')));
      String source = packed.getOrDefault(stem(path), packed.getOrDefault(folder, path));
      if (!source.equals(path)) {
        settings
            .warnings()
            .accept(
                path
                    + ": this and "
                    + source
                    + " are both read; if one is a copy, move it away, or its rows count twice");
        return;
      }
    }
  }

  private static String stem(String path) {
    return PLAIN.matcher(PACKED.matcher(path).replaceFirst("")).replaceFirst("");
  }

  /** Whether a path in a zip would be read if it were in a folder. */
  static boolean isDataEntry(String path) {
    List<String> names = List.of(path.split("/", -1));
    return names.subList(0, names.size() - 1).stream().allMatch(DataFiles::isDataFolder)
        && isData(names.get(names.size() - 1));
  }

  /** The non-empty files at any depth, sorted by path. */
  private static List<Path> files(Path folder) {
    TableFormat.refuseAround(folder);
    List<Path> files = new ArrayList<>();
    try {
      Files.walkFileTree(
          folder,
          Set.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes) {
              if (!inner.equals(folder) && !isDataFolder(String.valueOf(inner.getFileName()))) {
                return FileVisitResult.SKIP_SUBTREE;
              }
              TableFormat.refuseAt(inner);
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              // A dangling link is kept, so that it is reported: its rows are missing.
              if (isData(file) && !attributes.isOther() && attributes.size() > 0) {
                files.add(file);
              }
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException e) {
              if (file.equals(folder) || isData(file)) {
                boolean loop = e instanceof FileSystemLoopException;
                throw new InputException(
                    file.toString(),
                    loop ? "this link leads back to its own folder" : "no permission to read it");
              }
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      throw FileOpener.failure(folder.toString(), e);
    }
    if (files.isEmpty()) {
      throw new InputException(folder.toString(), "the folder has no data file");
    }
    Collections.sort(files);
    return files;
  }

  private static boolean isData(Path path) {
    return isData(String.valueOf(path.getFileName()));
  }

  private static boolean isData(String name) {
    return !IGNORED.matcher(name).matches();
  }

  private static boolean isDataFolder(String name) {
    return isData(name) || PARTITION.matcher(name).matches();
  }
}
