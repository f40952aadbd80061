package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.registry.JsonHttpRequest.Answer;
import java.io.IOException;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Gets and caches access tokens by the client credentials grant of RFC 6749. Thread-safe. */
final class TokenCache {
  private static final Duration UNSTATED_LIFETIME = Duration.ofMinutes(5);
  private static final Duration MAX_LIFETIME = Duration.ofDays(1);
  private static final Duration MIN_DISCARD_INTERVAL = Duration.ofSeconds(10);

  /** The errors of section 5.2. Nothing else of an answer is quoted, as it might hold a secret. */
  private static final Set<String> ERRORS =
      Set.of(
          "invalid_request",
          "invalid_client",
          "invalid_grant",
          "unauthorized_client",
          "unsupported_grant_type",
          "invalid_scope");

  private final RegistryConfig.OAuth client;
  private final JsonHttpRequest exchange;
  private final LongSupplier nanoTime;
  private @Nullable String token;
  private long refreshAt;
  private long nextDiscard;

  TokenCache(RegistryConfig.OAuth client, JsonHttpRequest exchange, LongSupplier nanoTime) {
    this.client = client;
    this.exchange = exchange;
    this.nanoTime = nanoTime;
    nextDiscard = nanoTime.getAsLong();
  }

  /** A token with at least a fifth of its lifetime left. */
  synchronized String get() throws IOException {
    long now = nanoTime.getAsLong();
    if (token == null || now - refreshAt >= 0) {
      Answer answer = request();
      long seconds = answer.body().path("expires_in").asLong(UNSTATED_LIFETIME.toSeconds());
      long lifetime = Math.max(0, Math.min(seconds, MAX_LIFETIME.toSeconds()));
      refreshAt = now + Duration.ofSeconds(lifetime).toNanos() / 5 * 4;
      token = answer.body().path("access_token").asText();
    }
    return token;
  }

  /**
   * Drops the token after a 401, but rarely enough that a lasting one does not flood the endpoint.
   *
   * @return whether it did
   */
  synchronized boolean discard() {
    long now = nanoTime.getAsLong();
    if (now - nextDiscard < 0) {
      return false;
    }
    nextDiscard = now + MIN_DISCARD_INTERVAL.toNanos();
    token = null;
    return true;
  }

  private Answer request() throws IOException {
    String scope = client.scope() == null ? "" : "&scope=" + encode(client.scope());
    HttpRequest request =
        HttpRequest.newBuilder(client.tokenUrl())
            .header("Accept", "application/json")
            .header("Content-Type", "application/x-www-form-urlencoded")
            .header(
                "Authorization",
                RequestCredentials.basic(
                    encode(client.clientId()), encode(client.clientSecret().read())))
            .POST(HttpRequest.BodyPublishers.ofString("grant_type=client_credentials" + scope))
            .build();
    String endpoint = "its token endpoint " + client.tokenUrl();
    Answer answer;
    try {
      answer = exchange.send(request);
    } catch (IOException e) {
      throw new IOException(endpoint + ": " + e.getMessage(), e);
    }
    if (answer.status() == 200 && answer.body().path("access_token").isTextual()) {
      return answer;
    }
    String error = answer.body().path("error").asText();
    String cause = endpoint + " answers with status " + answer.status();
    if (ERRORS.contains(error)) {
      throw new AccessRefusedException(cause + " and " + error + "; check the keys of 'oauth'");
    }
    if (answer.refusesAccess()) {
      throw new AccessRefusedException(cause + "; check the keys of 'oauth'");
    }
    throw new IOException(cause + " and no token");
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
