package io.gramstream.internal.cli.input;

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
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the data files in a folder. */
final class DataFiles {
  /** Hidden files, and the markers and work files of Spark, Hadoop, Office and Windows. */
  private static final Pattern IGNORED =
      Pattern.compile("(?is)[._].*|~\\$.*|thumbs\\.db|desktop\\.ini|readme(?:\\.(?:md|txt))?");

  private DataFiles() {}

  /** The non-empty files at any depth, sorted by path. */
  static List<Path> files(Path folder) {
    List<Path> files = new ArrayList<>();
    try {
      Files.walkFileTree(
          folder,
          Set.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes) {
              return inner.equals(folder) || isData(inner)
                  ? FileVisitResult.CONTINUE
                  : FileVisitResult.SKIP_SUBTREE;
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
    return !IGNORED.matcher(String.valueOf(path.getFileName())).matches();
  }
}
