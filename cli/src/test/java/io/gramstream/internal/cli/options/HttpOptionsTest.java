package io.gramstream.internal.cli.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.cli.server.ServerConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class HttpOptionsTest {
  @TempDir Path folder;

  private static Optional<ServerConfig> endpoint(String... arguments) {
    return CommandLine.populateCommand(new HttpOptions(), arguments).serverConfig();
  }

  @Test
  void onlyTheDefaultPortFallsBackToAFreeOne() {
    ServerConfig unasked = endpoint().orElseThrow();
    assertThat(unasked.address().isLoopbackAddress()).isTrue();
    assertThat(unasked.orAnyPort()).isTrue();
    assertThat(endpoint("--http-port", "8080").orElseThrow().orAnyPort()).isFalse();
    assertThat(endpoint("--http-port", "off")).isEmpty();
    assertThatThrownBy(() -> endpoint("--http-port", "65536")).hasMessageContaining("0 to 65535");
  }

  @Test
  void anAddressBeyondLoopbackNeedsAToken() throws IOException {
    assertThatThrownBy(
            () -> new ServerConfig(InetAddress.getByAddress(new byte[4]), 0, false, null))
        .hasMessageContaining("needs a token");
    Path file = folder.resolve("token");
    String[] arguments = {"--http-host", "0.0.0.0", "--http-token-file", file.toString()};
    assertThatThrownBy(() -> endpoint(arguments)).hasMessageContaining("does not exist");
    Files.writeString(file, "hunter2");
    assertThatThrownBy(() -> endpoint(arguments))
        .hasMessageContaining("16 or more")
        .hasMessageNotContaining("hunter2");
    Files.writeString(file, "sixteen-or-longer\n");
    assertThat(endpoint(arguments)).isPresent();
  }
}
