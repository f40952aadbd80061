package io.gramstream.internal.engine.registry;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.gramstream.internal.engine.registry.JsonHttpRequest.Answer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Repeats a request, over the registry's servers in turn, until it is answered. Thread-safe. */
final class RetryingCaller {
  private static final Logger LOG = LoggerFactory.getLogger(RetryingCaller.class);
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final long FIRST_PAUSE = 100;
  private static final long MAX_PAUSE = 3000;

  private final JsonHttpRequest exchange;
  private final RequestCredentials credentials;
  private final AccessRefusals refusals;
  private final List<URI> urls;
  private final boolean patient;
  private final AtomicInteger server = new AtomicInteger();
  private final LogRateLimiter warnings = new LogRateLimiter();
  private boolean warned;

  /** A caller that is not patient tries each server once. */
  RetryingCaller(
      RegistryConfig access, boolean patient, BooleanSupplier stopped, LongSupplier nanoTime) {
    exchange = new JsonHttpRequest(SslContexts.forRegistry(access), access.timeout(), stopped);
    credentials = new RequestCredentials(access, stopped, nanoTime);
    refusals = new AccessRefusals(nanoTime);
    urls = access.urls();
    this.patient = patient;
  }

  /**
   * Posts the body, or gets if there is none, until an answer {@code settles} the matter. Any other
   * may not be the registry's own.
   */
  Answer call(String path, @Nullable JsonNode body, Predicate<Answer> settles) {
    try {
      return repeat(path, body, settles);
    } finally {
      refusals.clear();
    }
  }

  /** Why a call is waiting, if its credentials have been refused for some seconds. */
  Optional<String> refusal() {
    return refusals.lasting();
  }

  private Answer repeat(String path, @Nullable JsonNode body, Predicate<Answer> settles) {
    for (long pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, MAX_PAUSE)) {
      String trouble = "";
      boolean refused = false;
      int first = server.get();
      for (int tried = 0; tried < urls.size(); tried++) {
        int index = (first + tried) % urls.size();
        try {
          Answer answer = ask(urls.get(index), path, body, settles);
          server.set(index);
          answered();
          return answer;
        } catch (IOException e) {
          // One server's refusal says more than the next one's outage.
          if (!refused) {
            refused = e instanceof AccessRefusedException;
            trouble = "the schema registry at " + urls.get(index) + ": " + e.getMessage();
          }
        }
      }
      if (!patient) {
        throw new RegistryException("cannot use " + trouble);
      }
      if (refused) {
        refusals.note(trouble);
      } else {
        refusals.clear();
      }
      warn(trouble);
      exchange.pause(pause);
    }
  }

  private Answer ask(URI url, String path, @Nullable JsonNode body, Predicate<Answer> settles)
      throws IOException {
    Answer answer = exchange.send(request(url + path, body));
    if (answer.status() == 401 && credentials.renew()) {
      answer = exchange.send(request(url + path, body));
    }
    if (settles.test(answer)) {
      return answer;
    }
    String cause = describe(answer.status(), path);
    throw answer.refusesAccess() ? new AccessRefusedException(cause) : new IOException(cause);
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

  void pause(long millis) {
    exchange.pause(millis);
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

  private synchronized void warn(String trouble) {
    if (warnings.admits(System.currentTimeMillis())) {
      warned = true;
      LOG.warn("waiting for {}. No event is lost", trouble);
    }
  }

  private synchronized void answered() {
    if (warned) {
      warned = false;
      LOG.info("the schema registry answers again");
    }
  }
}
