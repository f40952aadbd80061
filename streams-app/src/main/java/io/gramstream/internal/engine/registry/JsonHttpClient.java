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

/** A cancellable HTTP client for JSON, with a timeout and a size limit. It follows no redirect. */
final class JsonHttpClient {
  static final ObjectMapper JSON = new ObjectMapper();

  private static final int MAX_RESPONSE_BYTES = 16 << 20;
  private static final long STOP_CHECK_MILLIS = 50;

  /** A response. Its body is a missing node if it is not JSON. */
  record JsonResponse(int status, JsonNode body) {
    /** The registry's {@code error_code}; 0 if there is none, as in a proxy's response. */
    int errorCode() {
      return body.path("error_code").asInt();
    }

    boolean isAccessDenied() {
      return status == 401 || status == 403;
    }
  }

  private final HttpClient client;
  private final Duration timeout;
  private final BooleanSupplier stopped;

  JsonHttpClient(@Nullable SSLContext sslContext, Duration timeout, BooleanSupplier stopped) {
    this.timeout = timeout;
    this.stopped = stopped;
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(timeout);
    if (sslContext != null) {
      builder.sslContext(sslContext);
    }
    client = builder.build();
  }

  /**
   * Sends a request, and waits for the response.
   *
   * @throws IOException if no complete response came; the message says why
   * @throws CancellationException if a stop is requested first
   */
  JsonResponse send(HttpRequest request) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> response =
        client.sendAsync(
            request,
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part ->
                    part.filter(p -> bytes.size() <= MAX_RESPONSE_BYTES)
                        .ifPresent(bytes::writeBytes)));
    try {
      int status = await(response, request.uri()).statusCode();
      if (bytes.size() > MAX_RESPONSE_BYTES) {
        throw new IOException("its answer is longer than 16 MB");
      }
      return new JsonResponse(status, parse(bytes.toByteArray()));
    } finally {
      response.cancel(true);
    }
  }

  /** Sleeps, but throws a {@link CancellationException} as soon as a stop is requested. */
  void sleep(long millis) {
    for (long remaining = millis; remaining > 0; remaining -= STOP_CHECK_MILLIS) {
      throwIfStopped();
      try {
        Thread.sleep(Math.min(remaining, STOP_CHECK_MILLIS));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private <T> T await(CompletableFuture<T> response, URI url) throws IOException {
    long start = System.nanoTime();
    while (System.nanoTime() - start < timeout.toNanos()) {
      throwIfStopped();
      try {
        return response.get(STOP_CHECK_MILLIS, TimeUnit.MILLISECONDS);
      } catch (TimeoutException notYet) {
        // Check for a stop, and keep waiting.
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException e) {
        throw new IOException(describe(e, url), e);
      }
    }
    throw new IOException("it does not answer in time");
  }

  private void throwIfStopped() {
    if (stopped.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      throw new CancellationException("stopped while waiting for the schema registry");
    }
  }

  /** Only a TLS failure's message is quoted: the others can echo what the server sent. */
  private static String describe(Throwable failure, URI url) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SSLException) {
        return "TLS fails, so check 'truststore', 'keystore' and the URL: " + cause.getMessage();
      }
      if (cause instanceof ConnectException) {
        return "it cannot be reached";
      }
    }
    // In TLS 1.3 a server checks the client's certificate after the client's handshake has ended.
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
