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

/** The headers that identify a request to the registry, read anew for each. Thread-safe. */
final class RequestCredentials {
  private static final String AUTHORIZATION = "Authorization";

  private final RegistryConfig access;
  private final @Nullable TokenCache tokens;

  /**
   * Checks what can be checked without a request.
   *
   * @throws ModelException if a secret cannot be read
   */
  RequestCredentials(RegistryConfig access, BooleanSupplier stopped, LongSupplier nanoTime) {
    this.access = access;
    RegistryConfig.OAuth oauth = access.oauth();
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
                new JsonHttpRequest(
                    SslContexts.forTokenEndpoint(access), access.timeout(), stopped),
                nanoTime);
  }

  static String basic(String user, String password) {
    return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
  }

  /** May ask the token endpoint. */
  void addTo(HttpRequest.Builder request) throws IOException {
    configuredHeaders().forEach(request::setHeader);
    if (tokens != null) {
      request.setHeader(AUTHORIZATION, bearer(tokens.get()));
    }
  }

  /** Takes note of a 401, and says whether the next request will have a new token. */
  boolean renew() {
    return tokens != null && tokens.discard();
  }

  private Map<String, String> configuredHeaders() throws IOException {
    Map<String, String> headers = new LinkedHashMap<>();
    for (Map.Entry<String, Secret> header : access.headers().entrySet()) {
      String value = header.getValue().read();
      // The JDK's own refusal would quote the value.
      if (!value.matches("[ -~]+")) {
        throw new IOException("the header '" + header.getKey() + "' must be one line of ASCII");
      }
      headers.put(header.getKey(), value);
    }
    if (access.user() != null && access.password() != null) {
      headers.put(AUTHORIZATION, basic(access.user(), access.password().read()));
    } else if (access.token() != null) {
      headers.put(AUTHORIZATION, bearer(access.token().read()));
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
