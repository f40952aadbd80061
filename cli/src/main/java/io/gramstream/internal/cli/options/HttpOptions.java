package io.gramstream.internal.cli.options;

import static io.gramstream.internal.cli.options.BrokerOptions.MAX_PORT;
import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.server.ServerConfig;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.Secret;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the dashboard and the HTTP API. */
public final class HttpOptions {
  static final String TOKEN_VARIABLE = "GRAMSTREAM_HTTP_TOKEN";
  private static final int DEFAULT_PORT = 8080;

  private static final int MIN_TOKEN_LENGTH = 16;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description =
          "The port of the dashboard and the API: 0 for any, off for none (default: 8080, or any if that is taken).")
  private @Nullable String port;

  @Option(
      names = "--http-host",
      paramLabel = "ADDRESS",
      description =
          "The address to listen on (default: ${DEFAULT-VALUE}). Any but loopback needs a token.")
  private String host = "127.0.0.1";

  @Option(
      names = "--http-token-file",
      paramLabel = "FILE",
      description =
          "The token that HTTP callers must give (default: the variable " + TOKEN_VARIABLE + ").")
  private @Nullable Path tokenFile;

  /** The server's configuration; empty for {@code --http-port off}. */
  public Optional<ServerConfig> serverConfig() {
    if ("off".equals(port)) {
      return Optional.empty();
    }
    if (port != null && !(port.matches("[0-9]{1,5}") && Integer.parseInt(port) <= MAX_PORT)) {
      throw CommandException.usage(
          "--http-port must be from 0 to " + MAX_PORT + ", or off, not " + quote(port));
    }
    int number = port == null ? DEFAULT_PORT : Integer.parseInt(port);
    Secret token = token();
    try {
      return Optional.of(
          new ServerConfig(InetAddress.getByName(host), number, port == null, token));
    } catch (UnknownHostException e) {
      throw CommandException.usage("--http-host " + quote(host) + " is not a known address");
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(
          "--http-host %s: set %s, or give --http-token-file"
              .formatted(e.getMessage(), TOKEN_VARIABLE));
    }
  }

  private @Nullable Secret token() {
    if (tokenFile == null && System.getenv(TOKEN_VARIABLE) == null) {
      return null;
    }
    Secret token =
        tokenFile == null ? new Secret.InVariable(TOKEN_VARIABLE) : new Secret.InFile(tokenFile);
    try {
      if (!token.read().matches("[!-~]{" + MIN_TOKEN_LENGTH + ",}")) {
        throw CommandException.usage(
            "the HTTP token must have "
                + MIN_TOKEN_LENGTH
                + " or more ASCII characters, and no space");
      }
    } catch (IOException e) {
      throw CommandException.usage("there is no HTTP token: " + e.getMessage());
    }
    return token;
  }
}
