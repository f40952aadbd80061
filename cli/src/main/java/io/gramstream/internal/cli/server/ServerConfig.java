package io.gramstream.internal.cli.server;

import io.gramstream.internal.engine.config.Secret;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where the server listens, and who may call it.
 *
 * @param orAnyPort whether a free port will do when this one is taken
 */
public record ServerConfig(
    InetAddress address, int port, boolean orAnyPort, @Nullable Secret token) {
  /** Rejects an address that other machines can reach, unless there is a token. */
  public ServerConfig {
    if (token == null && !address.isLoopbackAddress()) {
      throw new IllegalArgumentException(
          address.getHostAddress() + " is not a loopback address, so it needs a token");
    }
  }

  /** The URL for a browser on this machine. */
  String url(int boundPort) {
    String host = address.isAnyLocalAddress() ? "localhost" : address.getHostAddress();
    return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + boundPort + "/";
  }
}
