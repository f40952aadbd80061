package io.gramstream.internal.engine.registry;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One HTTP request for JSON, bounded in time and size. It follows no redirect. */
final class JsonHttpRequest {
  static final ObjectMapper JSON = new ObjectMapper();

  private static final int MAX_ANSWER_LENGTH = 16 << 20;
  private static final long GLANCE_MILLIS = 50;

  /** The body is a missing node if it is not JSON. */
  record Answer(int status, JsonNode body) {
    /** The registry's own code for an error, which a proxy's answer lacks; else 0. */
    int errorCode() {
      return body.path("error_code").asInt();
    }

    boolean refusesAccess() {
      return status == 401 || status == 403;
    }
  }

  private final HttpClient client;
  private final Duration timeout;
  private final BooleanSupplier stopped;

  JsonHttpRequest(@Nullable SSLContext tls, Duration timeout, BooleanSupplier stopped) {
    this.timeout = timeout;
    this.stopped = stopped;
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(timeout);
    if (tls != null) {
      builder.sslContext(tls);
    }
    client = builder.build();
  }

  /**
   * Sends a request, and waits for its answer.
   *
   * @throws IOException if no whole answer came; the message says why
   * @throws CancellationException if a stop is requested first
   */
  Answer send(HttpRequest request) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> call =
        client.sendAsync(
            request,
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part ->
                    part.filter(p -> bytes.size() <= MAX_ANSWER_LENGTH)
                        .ifPresent(bytes::writeBytes)));
    try {
      int status = await(call, request.uri()).statusCode();
      if (bytes.size() > MAX_ANSWER_LENGTH) {
        throw new IOException("its answer is longer than 16 MB");
      }
      return new Answer(status, parse(bytes.toByteArray()));
    } finally {
      call.cancel(true);
    }
  }

  /** Waits, but throws a {@link CancellationException} as soon as a stop is requested. */
  void pause(long millis) {
    for (long left = millis; left > 0; left -= GLANCE_MILLIS) {
      requireRunning();
      try {
        Thread.sleep(Math.min(left, GLANCE_MILLIS));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private <T> T await(CompletableFuture<T> call, URI url) throws IOException {
    long start = System.nanoTime();
    while (System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(timeout.toMillis())) {
      requireRunning();
      try {
        return call.get(GLANCE_MILLIS, TimeUnit.MILLISECONDS);
      } catch (TimeoutException notYet) {
        // Look for a stop, and wait on.
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException e) {
        throw new IOException(describe(e, url), e);
      }
    }
    throw new IOException("it does not answer in time");
  }

  private void requireRunning() {
    if (stopped.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      throw new CancellationException("stopped while waiting for the schema registry");
    }
  }

  /** Only TLS is quoted: other failures can repeat what the server sent. */
  private static String describe(Throwable failure, URI url) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SSLException) {
        return "TLS fails, so check 'truststore', 'keystore' and the URL: " + cause.getMessage();
      }
      if (cause instanceof ConnectException) {
        return "it cannot be reached";
      }
    }
    // In TLS 1.3 a server judges the client's certificate after the client's handshake has ended.
    return url.getScheme().equals("https")
        ? "the connection broke; if it wants a client certificate, check 'keystore'"
        : "the connection broke";
  }

  private static JsonNode parse(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException notJson) {
      return MissingNode.getInstance();
    }
  }
}
