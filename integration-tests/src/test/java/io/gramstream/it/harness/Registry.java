package io.gramstream.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * A stand-in for Confluent's schema registry on the loopback. As there, each context counts its own
 * ids, a GUID depends only on a schema's text and references, and a subject that names no context
 * is looked for in the default one and then in the others.
 */
public final class Registry implements AutoCloseable {
  /** As an outage: the request is taken, and never answered. */
  public static final int SILENT = -1;

  private static final ObjectMapper JSON = new ObjectMapper();

  /** One version of a subject, with the fields that the API gives it. */
  public record Entry(
      String subject,
      int version,
      int id,
      String guid,
      String schemaType,
      String schema,
      List<Map<String, Object>> references) {
    /** The name of its context, such as {@code .sales}; the default one is a dot. */
    public String context() {
      return contextOf(subject);
    }
  }

  private record Reply(int status, Object body) {
    static Reply error(int status, int code) {
      return new Reply(status, Map.of("error_code", code, "message", "error " + code));
    }
  }

  public final List<String> requests = new CopyOnWriteArrayList<>();

  /** The subjects that find any new schema incompatible. */
  public final Set<String> incompatible = ConcurrentHashMap.newKeySet();

  /** The status of every answer; 0 while it is well. */
  public volatile int outage;

  /** The Authorization header that it demands. */
  public volatile @Nullable String authorization;

  /** Other headers that it demands, as Confluent Cloud does beside an OAuth token. */
  public final Map<String, String> headers = new ConcurrentHashMap<>();

  /** Whether it has the routes for GUIDs, which older registries lack. */
  public volatile boolean hasGuids = true;

  /** Whether an id is found only under the subject asked for, as in Google's registry. */
  public volatile boolean strictSubjects;

  private final List<Entry> entries = new ArrayList<>();
  private final HttpServer server;

  public Registry() {
    this(null);
  }

  public Registry(@Nullable SSLContext tls) {
    this(tls, false);
  }

  public Registry(@Nullable SSLContext tls, boolean needsClientCertificate) {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try {
      server = tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (server instanceof HttpsServer secure) {
      secure.setHttpsConfigurator(
          new HttpsConfigurator(tls) {
            @Override
            public void configure(HttpsParameters connection) {
              SSLParameters parameters = getSSLContext().getDefaultSSLParameters();
              parameters.setNeedClientAuth(needsClientCertificate);
              connection.setSSLParameters(parameters);
            }
          });
    }
    server.createContext("/", this::handle);
    server.start();
  }

  public String url() {
    return (server instanceof HttpsServer ? "https" : "http")
        + "://127.0.0.1:"
        + server.getAddress().getPort();
  }

  /** Adds a version, which refers to these others. Those of its own context go unqualified. */
  public synchronized Entry add(String subject, String type, String schema, Entry... uses) {
    String context = contextOf(subject);
    int version = 1 + (int) entries.stream().filter(e -> e.subject().equals(subject)).count();
    List<Map<String, Object>> references = new ArrayList<>();
    StringBuilder content = new StringBuilder(schema);
    for (Entry used : uses) {
      String name = nameOf(used.subject());
      String target = used.context().equals(context) ? name : ":" + used.context() + ":" + name;
      references.add(Map.of("name", name, "subject", target, "version", used.version()));
      content.append(target).append(used.version());
    }
    String guid = UUID.nameUUIDFromBytes(content.toString().getBytes(UTF_8)).toString();
    List<Entry> peers = entries.stream().filter(e -> e.context().equals(context)).toList();
    int id =
        peers.stream()
            .filter(e -> e.guid().equals(guid))
            .map(Entry::id)
            .findAny()
            .orElse(1 + peers.stream().mapToInt(Entry::id).max().orElse(0));
    Entry entry = new Entry(subject, version, id, guid, type, schema, references);
    entries.add(entry);
    return entry;
  }

  /** The newest such entry. */
  public synchronized Optional<Entry> find(Predicate<Entry> wanted) {
    return entries.stream().filter(wanted).reduce((first, second) -> second);
  }

  private void handle(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    int trouble = outage;
    requests.add(exchange.getRequestMethod() + " " + path);
    if (trouble == SILENT) {
      return;
    }
    Reply reply;
    if (trouble != 0) {
      exchange.getResponseHeaders().add("Location", url() + "/elsewhere");
      reply = Reply.error(trouble, trouble);
    } else {
      reply = isAuthorized(exchange) ? route(exchange) : Reply.error(401, 40101);
    }
    byte[] body = JSON.writeValueAsBytes(reply.body());
    exchange.getResponseHeaders().add("Content-Type", "application/vnd.schemaregistry.v1+json");
    exchange.sendResponseHeaders(reply.status(), body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }

  private boolean isAuthorized(HttpExchange exchange) {
    var given = exchange.getRequestHeaders();
    String demanded = authorization;
    return (demanded == null || List.of(demanded).equals(given.get("Authorization")))
        && headers.entrySet().stream()
            .allMatch(h -> h.getValue().equals(given.getFirst(h.getKey())));
  }

  /** A path under {@code /contexts/NAME} has its subject qualified, even an absent one. */
  private synchronized Reply route(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String context = ".";
    Matcher under = Pattern.compile("/contexts/([^/]+)(/.*)").matcher(path);
    if (under.matches()) {
      context = under.group(1);
      path = under.group(2);
    }
    String[] parts = path.split("/", -1);
    if (path.matches("/schemas/ids/\\d+")) {
      String query = String.valueOf(exchange.getRequestURI().getQuery());
      String subject = query.startsWith("subject=") ? query.substring("subject=".length()) : "";
      return byId(Integer.parseInt(parts[3]), qualify(context, subject));
    }
    if (hasGuids && path.matches("/schemas/guids/[^/]+(/ids)?")) {
      return byGuid(parts[3], path.endsWith("/ids"));
    }
    boolean posts = exchange.getRequestMethod().equals("POST");
    if (!posts && path.matches("/subjects/[^/]+/versions/[^/]+")) {
      return inSubject(
          qualify(context, parts[2]),
          e -> parts[4].equals("latest") || parts[4].equals("" + e.version()),
          40402);
    }
    if (posts && path.matches("/subjects/[^/]+(/versions)?")) {
      String subject = qualify(context, parts[2]);
      String schema = JSON.readTree(exchange.getRequestBody()).path("schema").asText();
      return parts.length == 3
          ? inSubject(subject, e -> e.schema().equals(schema), 40403)
          : register(subject, schema);
    }
    return Reply.error(404, 404);
  }

  private Reply byId(int id, String subject) {
    boolean named = !nameOf(subject).isEmpty();
    Optional<Entry> found = search(subject, e -> e.id() == id);
    if (found.isEmpty() && (!named || (contextOf(subject).equals(".") && !strictSubjects))) {
      found = find(e -> e.id() == id && e.context().equals(contextOf(subject)));
    }
    return found.map(e -> reply(e, "id")).orElse(Reply.error(404, 40403));
  }

  private Reply byGuid(String guid, boolean listsIds) {
    Stream<Entry> found =
        entries.stream()
            .filter(e -> e.guid().equals(guid))
            .sorted(Comparator.comparing(Entry::context));
    if (listsIds) {
      return new Reply(
          200, found.map(e -> Map.of("context", e.context(), "id", e.id())).distinct().toList());
    }
    return found
        .findFirst()
        .map(e -> reply(e, "id", "subject", "version"))
        .orElse(Reply.error(404, 40403));
  }

  private Reply register(String subject, String schema) {
    Optional<Entry> known = find(e -> e.subject().equals(subject) && e.schema().equals(schema));
    if (known.isEmpty() && incompatible.contains(subject)) {
      return Reply.error(409, 409);
    }
    return reply(known.orElseGet(() -> add(subject, "AVRO", schema)), "subject");
  }

  private Reply inSubject(String subject, Predicate<Entry> wanted, int otherwise) {
    boolean exists = find(e -> e.subject().equals(subject)).isPresent();
    return search(subject, wanted)
        .map(this::reply)
        .orElse(Reply.error(404, exists ? otherwise : 40401));
  }

  private Optional<Entry> search(String subject, Predicate<Entry> wanted) {
    return entries.stream()
        .filter(wanted)
        .filter(e -> e.subject().equals(subject) || nameOf(e.subject()).equals(subject))
        .min(Comparator.comparing(Entry::context).thenComparing(e -> -e.version()));
  }

  private Reply reply(Entry entry, String... without) {
    ObjectNode body = JSON.valueToTree(entry);
    body.remove(List.of(without));
    if (entry.schemaType().equals("AVRO")) {
      body.remove("schemaType");
    }
    if (entry.references().isEmpty()) {
      body.remove("references");
    }
    if (!hasGuids) {
      body.remove("guid");
    }
    return new Reply(200, body);
  }

  private static String qualify(String context, String subject) {
    String own = subject.startsWith(":.") ? contextOf(subject) : context;
    return (own.equals(".") ? "" : ":" + own + ":") + nameOf(subject);
  }

  private static String contextOf(String subject) {
    return subject.startsWith(":.") ? subject.substring(1, subject.indexOf(':', 1)) : ".";
  }

  private static String nameOf(String subject) {
    return subject.replaceFirst("^:\\.[^:]*:", "");
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
