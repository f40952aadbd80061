package io.gramstream.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.it.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** An earlier release, which is built from the clone's history. */
record Release(String version, String commit) {
  static final List<Release> ALL =
      List.of(new Release("0.1.0", "49263e94c8e648cc347e4da4765baed01bb7b0ca"));

  private static final Path BUILDS = Sandbox.ROOT.resolve("integration-tests/target/releases");

  /** False in a shallow clone or a copy of the sources, and without git. */
  boolean isInHistory() throws IOException, InterruptedException {
    return shell("git cat-file -e \"$1^{commit}\"") == 0;
  }

  /** Unpacks the release once, has its own launcher build it, and gives that launcher. */
  Path build() throws IOException, InterruptedException {
    int status =
        shell(
            """
            set -eo pipefail
            if [[ ! -d $2 ]]; then
              mkdir -p "$2.part"
              git archive "$1" | tar -xm -C "$2.part"
              mv "$2.part" "$2"
            fi
            "$2/gramstream" --version
            """);
    assertThat(status).as("the build of %s: %s", version, Files.readString(output())).isZero();
    return folder().resolve("gramstream");
  }

  /** Runs a script in the clone, with the commit as $1 and the release's folder as $2. */
  private int shell(String script) throws IOException, InterruptedException {
    Files.createDirectories(BUILDS);
    ProcessBuilder shell =
        new ProcessBuilder("bash", "-c", script, "bash", commit, folder().toString());
    shell.environment().put("JAVA_HOME", System.getProperty("java.home"));
    shell.directory(Sandbox.ROOT.toFile()).redirectErrorStream(true);
    return shell.redirectOutput(output().toFile()).start().waitFor();
  }

  private Path folder() {
    return BUILDS.resolve(commit);
  }

  private Path output() {
    return BUILDS.resolve(version + ".log");
  }
}
