package io.gramstream.internal.engine.registry;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.engine.registry.JsonHttpClient.JsonResponse;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends registry requests, with failover between servers and exponential backoff. Thread-safe. */
final class RetryingCaller {
  private static final Logger LOG = LoggerFactory.getLogger(RetryingCaller.class);
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final long INITIAL_BACKOFF_MILLIS = 100;
  private static final long MAX_BACKOFF_MILLIS = 3000;
  private static final Duration REPORT_REFUSAL_AFTER = Duration.ofSeconds(5);

  private record Refusal(long since, String cause) {}

  private final JsonHttpClient http;
  private final RequestCredentials credentials;
  private final LongSupplier nanoTime;
  private final List<URI> urls;
  private final boolean retryForever;
  private final AtomicInteger lastGoodServer = new AtomicInteger();
  private final LogRateLimiter warningLimiter = new LogRateLimiter();
  private boolean warned;

  /**
   * The calls that are being refused, by thread: permissions can differ between subjects, so one
   * thread's success says nothing of another's call.
   */
  private final Map<Thread, Refusal> refusals = new ConcurrentHashMap<>();

  /** Without {@code retryForever}, each server is tried once. */
  RetryingCaller(
      RegistryConfig config, boolean retryForever, BooleanSupplier stopped, LongSupplier nanoTime) {
    http = new JsonHttpClient(SslContexts.forRegistry(config), config.timeout(), stopped);
    credentials = new RequestCredentials(config, stopped, nanoTime);
    this.nanoTime = nanoTime;
    urls = config.urls();
    this.retryForever = retryForever;
  }

  /**
   * POSTs the body, or GETs if there is none, until a response {@code isFinal}. Any other response
   * counts as an outage, since it may come from a proxy and not from the registry.
   */
  JsonResponse call(String path, @Nullable JsonNode body, Predicate<JsonResponse> isFinal) {
    try {
      return retry(path, body, isFinal);
    } finally {
      refusals.remove(Thread.currentThread());
    }
  }

  /** For health checks: why a call is blocked, if its credentials have been refused for a while. */
  Optional<String> refusal() {
    long now = nanoTime.getAsLong();
    return refusals.values().stream()
        .filter(refusal -> now - refusal.since() >= REPORT_REFUSAL_AFTER.toNanos())
        .map(refusal -> "waiting for " + refusal.cause())
        .min(String::compareTo);
  }

  private JsonResponse retry(
      String path, @Nullable JsonNode body, Predicate<JsonResponse> isFinal) {
    long backoff = INITIAL_BACKOFF_MILLIS;
    while (true) {
      String failure = "";
      boolean refused = false;
      int first = lastGoodServer.get();
      for (int tried = 0; tried < urls.size(); tried++) {
        int index = (first + tried) % urls.size();
        try {
          JsonResponse response = send(urls.get(index), path, body, isFinal);
          lastGoodServer.set(index);
          logRecovery();
          return response;
        } catch (IOException e) {
          // Report one server's refusal rather than the next one's outage.
          if (!refused) {
            refused = e instanceof AccessRefusedException;
            failure = "the schema registry at " + urls.get(index) + ": " + e.getMessage();
          }
        }
      }
      if (!retryForever) {
        throw new RegistryException("cannot use " + failure);
      }
      if (refused) {
        refusals.merge(
            Thread.currentThread(),
            new Refusal(nanoTime.getAsLong(), failure),
            (earlier, later) -> new Refusal(earlier.since(), later.cause()));
      } else {
        refusals.remove(Thread.currentThread());
      }
      warn(failure);
      http.sleep(backoff);
      backoff = Math.min(2 * backoff, MAX_BACKOFF_MILLIS);
    }
  }

  private JsonResponse send(
      URI url, String path, @Nullable JsonNode body, Predicate<JsonResponse> isFinal)
      throws IOException {
    JsonResponse response = http.send(request(url + path, body));
    if (response.status() == 401 && credentials.invalidateToken()) {
      response = http.send(request(url + path, body));
    }
    if (isFinal.test(response)) {
      return response;
    }
    String cause = describe(response.status(), path);
    throw response.isAccessDenied() ? new AccessRefusedException(cause) : new IOException(cause);
  }

  private HttpRequest request(String url, @Nullable JsonNode body) throws IOException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url)).header("Accept", MEDIA_TYPE + ", application/json");
    credentials.addTo(request);
    if (body != null) {
      request.header("Content-Type", MEDIA_TYPE);
      request.POST(HttpRequest.BodyPublishers.ofString(body.toString()));
    }
    return request.build();
  }

  void sleep(long millis) {
    http.sleep(millis);
  }

  private static String describe(int status, String path) {
    String hint =
        switch (status) {
          case 200, 404 -> ", and not as a registry would; check the URL";
          case 301, 302, 303, 307, 308 -> ", a redirect, which is not followed; give the final URL";
          case 401, 403 -> "; check the credentials and their rights";
          case 429 -> ": too many requests";
          default -> "";
        };
    return "it answers " + path + " with status " + status + hint;
  }

  private synchronized void warn(String failure) {
    if (warningLimiter.tryAcquire(System.currentTimeMillis())) {
      warned = true;
      LOG.warn("waiting for {}. No event is lost", failure);
    }
  }

  private synchronized void logRecovery() {
    if (warned) {
      warned = false;
      LOG.info("the schema registry answers again");
    }
  }
}
