package io.gramstream.internal.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.logging.LogManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class LogRoutingTest {
  @Test
  void onlyKafkaErrorsReachTheTerminalAndAreRateLimited(@TempDir Path folder) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    LogRouting logs = LogRouting.install(new Terminal(OutputStream.nullOutputStream(), err));
    logs.copyTo(folder.resolve("100%t/test.log"));
    Logger kafka = LoggerFactory.getLogger("org.apache.kafka.Part");

    kafka.error("while starting");
    logs.showKafkaErrors(true);
    kafka.warn("routine");
    kafka.error("disk\nfull");
    kafka.error("disk still full");
    LoggerFactory.getLogger("io.gramstream.Part").warn("bad \u001B[2J event");
    LogManager.getLogManager().reset();

    assertThat(err.toString(UTF_8).lines())
        .containsExactly("warning: Kafka: disk full", "warning: bad ?[2J event");
    assertThat(folder.resolve("100%t/test.log.0"))
        .content(UTF_8)
        .contains("while starting", "routine", "disk still full");
  }
}
