package io.gramstream.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The launcher, and how a command behaves as a process. */
class LauncherIT {
  private static final String FIT = "\"$0\" fit rows.csv --formula 'y ~ x'";

  @AutoClose private final Sandbox sandbox = new Sandbox();

  LauncherIT() {
    sandbox.write("rows.csv", "x,y,größe\n1,2,1\n2,5,4\n4,7,6\n5,11,9\n");
  }

  @Test
  void runsThroughLinksAndSaysNothingElse() {
    Child version =
        sandbox.shell(
            "mkdir bin && ln -s \"$0\" first && ln -s ../first bin/second && bin/second --version");
    assertThat(version.awaitExit(0).out()).singleElement().asString().matches("gramstream \\d.*");
    assertThat(version.err()).isEmpty();
  }

  @Test
  void namesAnOldOrMissingJava() {
    assertThat(sandbox.shell("JAVA_HOME=nowhere \"$0\" demo").awaitExit(1).err())
        .containsExactly(
            "gramstream: JAVA_HOME is nowhere, which has no bin/java; point it at JDK 17 or newer");
    Child old =
        sandbox.shell(
            """
            mkdir -p old/bin && touch old/bin/java && chmod +x old/bin/java
            echo 'JAVA_VERSION="11.0.2"' > old/release
            JAVA_HOME=old "$0" demo
            """);
    assertThat(old.awaitExit(1).err()).singleElement().asString().contains("11.0.2", "JDK 17");
  }

  @Test
  void namesAMissingExtraJar() {
    assertThat(sandbox.shell("GRAMSTREAM_CLASSPATH='tmp/*:no such.jar' " + FIT).awaitExit(1).err())
        .containsExactly(
            "gramstream: GRAMSTREAM_CLASSPATH names no such.jar, which is missing or cannot be read");
  }

  @Test
  void buildsOnceForTwoLaunchersAndAgainAfterAChange() throws IOException {
    // A checkout whose Maven only counts its calls, and links to the real build.
    Child launches =
        sandbox.shell(
            """
            set -e
            mkdir -p tools cli/src/main cli/target && cp "$0" . && touch pom.xml cli/src/main/Old.java
            export BUILT=$(dirname "$0")/cli/target PATH=$PWD/tools:$PATH
            ln -s "$BUILT/lib" cli/target/lib
            printf '#!/bin/sh\\necho >> builds; sleep 1; cp "$BUILT/gramstream.jar" cli/target\\n' > tools/mvn
            chmod +x tools/mvn
            ./gramstream --version & first=$!
            ./gramstream --version && wait $first && ./gramstream --version
            cp builds builds-before
            sleep 1 && rm cli/src/main/Old.java && ./gramstream --version
            """);
    assertThat(launches.awaitExit(0).out())
        .hasSize(4)
        .allMatch(line -> line.startsWith("gramstream "));
    assertThat(Files.readAllLines(sandbox.path("builds-before"))).hasSize(1);
    assertThat(Files.readAllLines(sandbox.path("builds"))).hasSize(2);
  }

  @Test
  void textIsUtf8InAnyLocale() {
    sandbox.write("fit.sh", "LC_ALL=C \"$1\" fit rows.csv --formula 'y ~ größe'");
    assertThat(sandbox.shell("bash fit.sh \"$0\"").awaitExit(0).out())
        .anyMatch(line -> line.startsWith("größe "));
  }

  @Test
  void aClosedPipeEndsQuietly() {
    Child fit = sandbox.shell("set -o pipefail; " + FIT + " --json --set nlambda=2000 | head -c 1");
    assertThat(fit.awaitExit(0).err()).isEmpty();
  }

  @Test
  void fitLoadsNothingOfKafka() throws IOException {
    sandbox.shell("JAVA_OPTS=-Xlog:class+load:file=classes.log " + FIT).awaitExit(0);
    assertThat(Files.readAllLines(sandbox.path("classes.log")))
        .anyMatch(line -> line.contains(" io.gramstream.cli.FitCommand "))
        .noneMatch(line -> line.matches(".* (org\\.apache\\.)?kafka\\..*"));
  }
}
