package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.registry.JsonHttpClient.JsonResponse;
import java.io.IOException;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A cache of OAuth 2 access tokens, from RFC 6749's client credentials grant. Thread-safe. */
final class TokenCache {
  private static final Duration DEFAULT_LIFETIME = Duration.ofMinutes(5);
  private static final Duration MAX_LIFETIME = Duration.ofDays(1);
  private static final Duration MIN_INVALIDATION_INTERVAL = Duration.ofSeconds(10);

  /** Section 5.2's error codes. Nothing else in a response is quoted: it might hold a secret. */
  private static final Set<String> ERRORS =
      Set.of(
          "invalid_request",
          "invalid_client",
          "invalid_grant",
          "unauthorized_client",
          "unsupported_grant_type",
          "invalid_scope");

  private final RegistryConfig.OAuth oauth;
  private final JsonHttpClient http;
  private final LongSupplier nanoTime;
  private @Nullable String token;
  private long refreshAt;
  private long nextInvalidation;

  TokenCache(RegistryConfig.OAuth oauth, JsonHttpClient http, LongSupplier nanoTime) {
    this.oauth = oauth;
    this.http = http;
    this.nanoTime = nanoTime;
    nextInvalidation = nanoTime.getAsLong();
  }

  /** A token with at least a fifth of its lifetime left. */
  synchronized String get() throws IOException {
    long now = nanoTime.getAsLong();
    if (token == null || now - refreshAt >= 0) {
      JsonResponse response = request();
      long seconds = response.body().path("expires_in").asLong(DEFAULT_LIFETIME.toSeconds());
      long lifetime = Math.max(0, Math.min(seconds, MAX_LIFETIME.toSeconds()));
      refreshAt = now + Duration.ofSeconds(lifetime).toNanos() / 5 * 4;
      token = response.body().path("access_token").asText();
    }
    return token;
  }

  /**
   * Invalidates the token after a 401. It is rate-limited, so that a persistent 401 does not flood
   * the token endpoint.
   *
   * @return whether it did
   */
  synchronized boolean invalidate() {
    long now = nanoTime.getAsLong();
    if (now - nextInvalidation < 0) {
      return false;
    }
    nextInvalidation = now + MIN_INVALIDATION_INTERVAL.toNanos();
    token = null;
    return true;
  }

  private JsonResponse request() throws IOException {
    String scope = oauth.scope() == null ? "" : "&scope=" + encode(oauth.scope());
    HttpRequest request =
        HttpRequest.newBuilder(oauth.tokenUrl())
            .header("Accept", "application/json")
            .header("Content-Type", "application/x-www-form-urlencoded")
            .header(
                "Authorization",
                RequestCredentials.basic(
                    encode(oauth.clientId()), encode(oauth.clientSecret().read())))
            .POST(HttpRequest.BodyPublishers.ofString("grant_type=client_credentials" + scope))
            .build();
    String endpoint = "its token endpoint " + oauth.tokenUrl();
    JsonResponse response;
    try {
      response = http.send(request);
    } catch (IOException e) {
      throw new IOException(endpoint + ": " + e.getMessage(), e);
    }
    if (response.status() == 200 && response.body().path("access_token").isTextual()) {
      return response;
    }
    String error = response.body().path("error").asText();
    String cause = endpoint + " answers with status " + response.status();
    if (ERRORS.contains(error)) {
      throw new AccessRefusedException(cause + " and " + error + "; check the keys of 'oauth'");
    }
    if (response.isAccessDenied()) {
      throw new AccessRefusedException(cause + "; check the keys of 'oauth'");
    }
    throw new IOException(cause + " and no token");
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
