package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.config.Secret;
import io.gramstream.streams.errors.ModelException;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The authentication and custom headers, read again for each registry request. Thread-safe. */
final class RequestCredentials {
  private static final String AUTHORIZATION = "Authorization";

  private final RegistryConfig config;
  private final @Nullable TokenCache tokens;

  /**
   * Reads each secret once, so that a missing one fails at start-up.
   *
   * @throws ModelException if a secret cannot be read
   */
  RequestCredentials(RegistryConfig config, BooleanSupplier stopped, LongSupplier nanoTime) {
    this.config = config;
    RegistryConfig.OAuth oauth = config.oauth();
    try {
      configuredHeaders();
      if (oauth != null) {
        oauth.clientSecret().read();
      }
    } catch (IOException e) {
      throw new ModelException("schema_registry: " + e.getMessage(), e);
    }
    tokens =
        oauth == null
            ? null
            : new TokenCache(
                oauth,
                new JsonHttpClient(SslContexts.forTokenEndpoint(config), config.timeout(), stopped),
                nanoTime);
  }

  static String basic(String user, String password) {
    return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
  }

  /** Sets the headers, which may need a request to the token endpoint. */
  void addTo(HttpRequest.Builder request) throws IOException {
    configuredHeaders().forEach(request::setHeader);
    if (tokens != null) {
      request.setHeader(AUTHORIZATION, bearer(tokens.get()));
    }
  }

  /** Call after a 401. Returns whether the next request will have a new OAuth token. */
  boolean invalidateToken() {
    return tokens != null && tokens.invalidate();
  }

  private Map<String, String> configuredHeaders() throws IOException {
    Map<String, String> headers = new LinkedHashMap<>();
    for (Map.Entry<String, Secret> header : config.headers().entrySet()) {
      String value = header.getValue().read();
      // The JDK's own exception would quote the value.
      if (!value.matches("[ -~]+")) {
        throw new IOException("the header '" + header.getKey() + "' must be one line of ASCII");
      }
      headers.put(header.getKey(), value);
    }
    if (config.user() != null && config.password() != null) {
      headers.put(AUTHORIZATION, basic(config.user(), config.password().read()));
    } else if (config.token() != null) {
      headers.put(AUTHORIZATION, bearer(config.token().read()));
    }
    return headers;
  }

  private static String bearer(String token) throws IOException {
    if (!token.matches("[!-~]+")) {
      throw new IOException("the token must be one word of ASCII");
    }
    return "Bearer " + token;
  }
}
