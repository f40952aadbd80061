package io.gramstream.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A page of the docs, and what it shows. */
record Page(Path file, String text) {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\n(.*?)^```");
  private static final Pattern COMMAND =
      Pattern.compile("(?m)(?:^ *|^\\$ |\\| )(?:\\S*/)?gramstream (.*)");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(#.*)|(\\S+)");
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)]+)\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");

  static Page read(Path file) throws IOException {
    return new Page(file, Files.readString(file));
  }

  static List<Page> all() throws IOException {
    List<Page> pages = new ArrayList<>();
    for (String folder : List.of("", "docs", "examples/chicago", "examples/sales")) {
      try (Stream<Path> files = Files.list(ROOT.resolve(folder))) {
        for (Path file : files.filter(f -> f.toString().endsWith(".md")).sorted().toList()) {
          pages.add(read(file));
        }
      }
    }
    return pages;
  }

  /** The arguments of each {@code gramstream} command in a shell script, with any redirection. */
  static List<List<String>> commands(String script) {
    return COMMAND
        .matcher(script.replace("\\\n", " "))
        .results()
        .map(command -> words(command.group(1)))
        .toList();
  }

  private static List<String> words(String line) {
    return WORD.matcher(line)
        .results()
        .takeWhile(word -> word.group(2) == null)
        .map(word -> word.group(1) == null ? word.group() : word.group(1))
        .toList();
  }

  /** The fenced blocks that are in these languages. */
  List<String> blocks(String... languages) {
    return BLOCK
        .matcher(text)
        .results()
        .filter(block -> List.of(languages).contains(block.group(1)))
        .map(block -> block.group(2))
        .toList();
  }

  /** Where its links within the project lead. */
  List<String> links() {
    String prose = prose().replaceAll("`[^`\n]*`", "");
    return LINK.matcher(prose).results().map(link -> link.group(1)).toList();
  }

  /** Its headings, as links spell them. */
  List<String> anchors() {
    return HEADING
        .matcher(prose())
        .results()
        .map(
            h ->
                h.group(1)
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\w -]", "")
                    .replace(' ', '-'))
        .toList();
  }

  private String prose() {
    return BLOCK.matcher(text).replaceAll("");
  }

  @Override
  public String toString() {
    return ROOT.relativize(file).toString();
  }
}
