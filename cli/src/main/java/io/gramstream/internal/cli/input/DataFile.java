package io.gramstream.internal.cli.input;

import java.nio.file.Path;

/**
 * A file to read.
 *
 * @param inFolder whether it was found in a folder, and not given by name
 */
record DataFile(Path path, HivePartition partition, boolean inFolder) {
  static final Path STDIN = Path.of("-");
}
