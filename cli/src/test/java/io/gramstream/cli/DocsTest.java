package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.engine.config.ModelFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/**
 * Holds the docs to the program. Every command that they show parses, and those that need neither
 * Kafka nor stdin run, in the page's order, on made-up files with the columns that they name.
 */
class DocsTest extends CommandLines {
  private static final Set<String> NEED_KAFKA =
      Set.of(
          "demo",
          "run",
          "broker",
          "send",
          "watch",
          "refit",
          "apply",
          "status",
          "versions",
          "pin",
          "unpin",
          "backfill");
  private static final Pattern FILE =
      Pattern.compile("[\\w./-]+(\\.(csv|gz|json|avro|yaml|svg|bash)|/)");
  private static final Pattern REFERENCE =
      Pattern.compile("(docs/[\\w-]+\\.md|CONTRIBUTING\\.md)(?:#([\\p{L}\\w-]+))?");

  /** Folders that are generated, or frozen with a release. */
  private static final Set<String> NOT_SOURCE =
      Set.of(".git", ".idea", "__pycache__", "target", "gramstream-data", "compatibility");

  @Test
  void linksLeadSomewhere() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Page page : Page.all()) {
      for (String link : page.links()) {
        String[] parts = link.split("#", 2);
        Path file = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
        if (!resolves(file, parts.length == 2 ? parts[1] : null)) {
          broken.add(page + ": " + link);
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  /** Comments, messages and deployment files name pages by their path from the root. */
  @Test
  void referencesOutsideMarkdownLeadSomewhere() throws IOException {
    List<String> found = new ArrayList<>();
    List<String> broken = new ArrayList<>();
    for (Path source : sources(Page.ROOT)) {
      Matcher reference = REFERENCE.matcher(new String(Files.readAllBytes(source), UTF_8));
      while (reference.find()) {
        found.add(reference.group());
        if (!resolves(Page.ROOT.resolve(reference.group(1)), reference.group(2))) {
          broken.add(Page.ROOT.relativize(source) + ": " + reference.group());
        }
      }
    }
    assertThat(found).anyMatch(reference -> reference.contains("#"));
    assertThat(broken).isEmpty();
  }

  @Test
  void theReadmeShowsTheShippedModel() throws IOException {
    assertThat(Page.read(Page.ROOT.resolve("README.md")).blocks("yaml"))
        .containsExactly(Files.readString(Page.ROOT.resolve("examples/sales/models.yaml")));
  }

  @Test
  void theReadmeListsEveryPage() throws IOException {
    assertThat(Page.read(Page.ROOT.resolve("README.md")).links())
        .containsAll(
            Page.all().stream().map(Page::toString).filter(n -> n.startsWith("docs/")).toList());
  }

  /** A block is a model file, or keys of one, or keys of a model. */
  @Test
  void modelFilesLoad() throws IOException {
    String model = "models:\n- name: demand\n  formula: units ~ price + traffic + factor(store)\n";
    int loaded = 0;
    for (Page page : Page.all()) {
      for (String block : page.blocks("yaml")) {
        String yaml =
            block.contains("models:")
                ? block
                : block.startsWith("schema_registry:") ? block + model : model + block.indent(2);
        assertThatCode(() -> ModelFile.parse(yaml, page.toString()))
            .as(yaml)
            .doesNotThrowAnyException();
        loaded++;
      }
    }
    assertThat(loaded).isGreaterThan(5);
  }

  @Test
  void theSumsOfTheFormatsPageAreSolved() throws IOException {
    List<String> blocks = Page.read(Page.ROOT.resolve("docs/formats.md")).blocks("json");
    assertThat(blocks).isNotEmpty();
    for (String block : blocks) {
      write("sums.json", block);
      assertThat(succeed("solve @sums.json --json").fits()).hasSize(1);
    }
  }

  @Test
  void theExamplesOfEachHelpParse() {
    CommandLine root = parser();
    List<CommandLine> commands = new ArrayList<>(root.getSubcommands().values());
    commands.add(root);
    for (CommandLine command : commands) {
      assertThat(Page.commands(String.join("\n", command.getCommandSpec().usageMessage().footer())))
          .isNotEmpty()
          .allSatisfy(DocsTest::parse);
    }
  }

  static List<Page> pagesWithCommands() throws IOException {
    return Page.all().stream()
        .filter(page -> !Page.commands(String.join("", page.blocks("sh", "console"))).isEmpty())
        .toList();
  }

  @ParameterizedTest
  @MethodSource("pagesWithCommands")
  void commandsWork(Page page) throws IOException {
    writeInputs();
    for (String block : page.blocks("sh", "console")) {
      List<String> printed = new ArrayList<>();
      // A shell variable stands for a number that an earlier command has printed.
      for (List<String> command : Page.commands(block.replaceAll("\"\\$\\w+\"", "1"))) {
        parse(command);
        if (runsAlone(command)) {
          printed.addAll(execute(command));
        }
      }
      // A transcript shows the end of the output, after an ellipsis.
      int ellipsis = block.indexOf("\n...\n");
      if (ellipsis >= 0) {
        assertThat(printed).containsSequence(block.substring(ellipsis + 5).lines().toList());
      }
    }
  }

  private static boolean resolves(Path file, @Nullable String anchor) throws IOException {
    return Files.exists(file) && (anchor == null || Page.read(file).anchors().contains(anchor));
  }

  /** The files under a folder, other than Markdown. */
  private static List<Path> sources(Path folder) throws IOException {
    List<Path> sources = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        String name = entry.getFileName().toString();
        if (Files.isDirectory(entry, NOFOLLOW_LINKS) && !NOT_SOURCE.contains(name)) {
          sources.addAll(sources(entry));
        } else if (Files.isRegularFile(entry) && !name.endsWith(".md")) {
          sources.add(entry);
        }
      }
    }
    return sources;
  }

  private static boolean runsAlone(List<String> command) {
    boolean readsTopic =
        switch (command.get(0)) {
          case "init" -> command.get(1).startsWith("--");
          case "backfit" -> command.size() < 3 || command.get(2).startsWith("--");
          default -> NEED_KAFKA.contains(command.get(0));
        };
    return !readsTopic && !command.contains("-");
  }

  private static void parse(List<String> command) {
    CommandLine parser = parser();
    assertThatCode(() -> parser.parseArgs(arguments(command).toArray(String[]::new)))
        .as("%s", command)
        .doesNotThrowAnyException();
  }

  private List<String> execute(List<String> command) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    String[] arguments = arguments(command).stream().map(this::placed).toArray(String[]::new);
    int status = new Main(new Terminal(out, err)).execute(arguments);
    assertThat(status).as("%s: %s", command, err.toString(UTF_8)).isZero();
    if (command.contains(">")) {
      write(command.get(command.size() - 1), out.toString(UTF_8));
    }
    return out.toString(UTF_8).lines().toList();
  }

  private static CommandLine parser() {
    OutputStream nowhere = OutputStream.nullOutputStream();
    return new Main(new Terminal(nowhere, nowhere)).commandLine();
  }

  private static List<String> arguments(List<String> command) {
    return command.stream().takeWhile(word -> !word.equals(">")).toList();
  }

  /**
   * A file is the project's if one of its folders has it, and else the test's. Following the docs
   * leaves files such as {@code fit.json} in the root, which the test must not touch.
   */
  private String placed(String word) {
    if (!FILE.matcher(word).matches()) {
      return word;
    }
    boolean shipped = word.contains("/") && Files.exists(Page.ROOT.resolve(word));
    return (shipped ? Page.ROOT : folder).resolve(word).toString();
  }

  private void writeInputs() throws IOException {
    Random random = new Random(1);
    StringBuilder rows =
        new StringBuilder(
            "id,sold_at,units,price,traffic,weekday,shop.city,y,a,c,left,claims,area,log_years\n");
    for (int i = 0; i < 120; i++) {
      double x = random.nextDouble(1, 5);
      double y = 20 - 2 * x + random.nextGaussian();
      String level = "d" + i % 3;
      rows.append(
          "%s,%s,%s,%s,%s,%s,%s,%s,%s,%s,%s,%s,%s,0\n"
              .formatted(
                  i,
                  LocalDate.of(2025, 1, 1).plusDays(i / 4),
                  y,
                  x,
                  random.nextInt(50, 500),
                  level,
                  level,
                  y,
                  x,
                  level,
                  random.nextBoolean() ? "yes" : "no",
                  random.nextInt(4),
                  level));
    }
    Files.createDirectory(folder.resolve("archive"));
    for (String name : "north south churn claims archive/old".split(" ", -1)) {
      write(name + ".csv", rows.toString());
    }
    write("doses.csv", "dose,dead,alive\n1,2,18\n2,9,11\n3,16,4\n");
    write(
        "models.yaml",
        Page.read(Page.ROOT.resolve("README.md")).blocks("yaml").get(0) + "    time: sold_at\n");
  }
}
