package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** A stand-in for an OAuth token endpoint on the loopback. Its tokens are t1, t2 and so on. */
final class TokenEndpoint implements AutoCloseable {
  /** A request's headers, by name in any case, and its body. */
  record Request(Headers headers, String form) {}

  final List<Request> granted = new CopyOnWriteArrayList<>();

  /** The rest of a grant's JSON. */
  volatile String expiry = ",\"expires_in\":100";

  volatile int status = 200;

  /** The body of a response with another status. */
  volatile String error = "";

  private final HttpServer server;
  private final Consumer<String> onGrant;

  TokenEndpoint(Consumer<String> onGrant) throws IOException {
    this.onGrant = onGrant;
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/token/", this::handle);
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/token/";
  }

  private void handle(HttpExchange exchange) throws IOException {
    String form = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    int responseStatus = exchange.getRequestMethod().equals("POST") ? status : 405;
    String body = error;
    if (responseStatus == 200) {
      granted.add(new Request(exchange.getRequestHeaders(), form));
      String token = "t" + granted.size();
      onGrant.accept(token);
      body = "{\"access_token\":\"%s\",\"token_type\":\"Bearer\"%s}".formatted(token, expiry);
    }
    exchange.sendResponseHeaders(responseStatus, 0);
    exchange.getResponseBody().write(body.getBytes(UTF_8));
    exchange.close();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
