package io.gramstream.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Calls the HTTP server of an instance that a test has started. */
public final class Web {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** An answer. */
  public record Answer(int status, String text, Map<String, List<String>> headers) {
    /** The body of an answer that must be a success. */
    public JsonNode json() {
      return json(200);
    }

    public JsonNode json(int wanted) {
      assertThat(status).as(text).isEqualTo(wanted);
      try {
        return new ObjectMapper().readTree(text);
      } catch (IOException e) {
        throw new AssertionError(text, e);
      }
    }

    public void assertRefused(int wanted, String words) {
      assertThat(json(wanted).path("error").asText()).contains(words);
    }
  }

  private final URI root;
  private final Map<String, String> headers;

  /** The server that the ready line names. */
  public Web(Child instance) {
    this(
        URI.create(instance.readyLine().replaceFirst(".*dashboard at ", "")),
        Map.of("Content-Type", "application/json"));
  }

  private Web(URI root, Map<String, String> headers) {
    this.root = root;
    this.headers = headers;
  }

  public int port() {
    return root.getPort();
  }

  /** The same, with one more header in each request. */
  public Web with(String header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header, value);
    return new Web(root, more);
  }

  public Answer get(String path) {
    return call(HttpRequest.newBuilder(root.resolve(path)));
  }

  public Answer post(String path, String body) {
    return call(HttpRequest.newBuilder(root.resolve(path)).POST(BodyPublishers.ofString(body)));
  }

  /** The status line for a request with these very lines, which Java's client would not send. */
  public String statusOf(String... lines) throws IOException {
    try (Socket socket = new Socket(root.getHost(), root.getPort())) {
      socket.setSoTimeout((int) Child.TIMEOUT.toMillis());
      socket.getOutputStream().write((String.join("\r\n", lines) + "\r\n\r\n").getBytes(UTF_8));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }
  }

  private Answer call(HttpRequest.Builder request) {
    headers.forEach(request::header);
    HttpResponse<String> answer =
        CLIENT.sendAsync(request.timeout(Child.TIMEOUT).build(), BodyHandlers.ofString()).join();
    return new Answer(answer.statusCode(), answer.body(), answer.headers().map());
  }
}
