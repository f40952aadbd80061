package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.decode.AvroSchemaParser;
import io.gramstream.internal.engine.registry.JsonHttpRequest.Answer;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.RecordFormatException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.apache.avro.Schema;

/**
 * A client of Confluent's Schema Registry API. Once a stop is requested, whatever would wait throws
 * a {@link CancellationException}. Thread-safe.
 */
public final class SchemaRegistryClient {
  private static final int NO_SUBJECT = 40401;
  private static final int NO_VERSION = 40402;
  private static final int NO_SCHEMA = 40403;
  private static final int MAX_REFERENCES = 1000;
  private static final int MAX_CHARS = 32 << 20;
  private static final long LAG_MILLIS = 500;
  private static final long SECOND_LOOK_EVERY_MILLIS = 10_000;

  /** A subject's schema, with its number, and the id for a header: its GUID, if it has one. */
  public record Registered(Schema schema, SchemaId serial, SchemaId forHeader) {}

  private record Parsed(Schema schema, int chars) {}

  /** Each context gives out its own numbers, and the topic's subject can decide the context. */
  private record Key(String topic, SchemaId id) {}

  private final RetryingCaller caller;
  private final SubjectNames subjects;
  private final AtomicLong nextSecondLook = new AtomicLong();
  private final Cache<Key, Parsed> known =
      Caffeine.newBuilder()
          .maximumWeight(MAX_CHARS)
          .<Key, Parsed>weigher((key, parsed) -> 1000 + parsed.chars())
          .build();

  /** Kept briefly, since an id that is unknown now can be the next to be given out. */
  private final Cache<Key, String> refused =
      Caffeine.newBuilder().maximumSize(1000).expireAfterWrite(Duration.ofSeconds(1)).build();

  private SchemaRegistryClient(RegistryConfig access, RetryingCaller caller) {
    subjects = new SubjectNames(access);
    this.caller = caller;
  }

  /** A client that waits through an outage, however long. */
  static SchemaRegistryClient patient(
      RegistryConfig access, BooleanSupplier stopped, LongSupplier nanoTime) {
    return new SchemaRegistryClient(access, new RetryingCaller(access, true, stopped, nanoTime));
  }

  /** A client that meets an outage with a {@link RegistryException}. */
  public static SchemaRegistryClient impatient(RegistryConfig access) {
    return new SchemaRegistryClient(
        access, new RetryingCaller(access, false, () -> false, System::nanoTime));
  }

  /**
   * The schema of a number or GUID on a topic, with all that it refers to.
   *
   * @throws RecordFormatException if the registry says that there is none, or it is not Avro
   */
  public Schema schema(String topic, SchemaId id) {
    Key key = new Key(topic, id);
    Parsed parsed = known.getIfPresent(key);
    if (parsed != null) {
      return parsed.schema();
    }
    String cause = refused.getIfPresent(key);
    if (cause != null) {
      throw new RecordFormatException(cause);
    }
    try {
      parsed = parse(id, fetch(topic, id));
    } catch (RecordFormatException e) {
      refused.put(key, String.valueOf(e.getMessage()));
      throw e;
    }
    known.put(key, parsed);
    return parsed.schema();
  }

  /** The newest schema of a topic's values, if it has any. */
  public Optional<Registered> latest(String topic) {
    Answer answer =
        get(subject(subjects.ofTopic(topic)) + "/versions/latest", NO_SUBJECT, NO_VERSION);
    if (answer.status() != 200 || isForeign(answer)) {
      return Optional.empty();
    }
    SchemaId id = new SchemaId.Serial(answer.body().path("id").asInt());
    return Optional.of(registered(parse(id, answer.body()).schema(), answer.body()));
  }

  /**
   * Registers a schema for a topic's values. One that is there already needs no right to write.
   *
   * @throws RegistryException if the registry refuses it
   */
  public Registered register(String topic, Schema schema) {
    String subject = subjects.ofTopic(topic);
    JsonNode body = JsonHttpRequest.JSON.createObjectNode().put("schema", schema.toString());
    Answer answer =
        caller.call(
            subject(subject),
            body,
            a -> hasId(a) || isRefusal(a) || isAbsent(a, NO_SUBJECT, NO_SCHEMA));
    if (!hasId(answer) || isForeign(answer)) {
      answer = caller.call(subject(subject) + "/versions", body, a -> hasId(a) || isRefusal(a));
    }
    if (answer.status() == 409) {
      throw new RegistryException(
          ("the schema registry finds %s incompatible with the subject '%s'; delete the subject, or"
                  + " relax its compatibility level")
              .formatted(schema.getName(), subject));
    }
    if (!hasId(answer)) {
      throw new RegistryException(
          "the schema registry refuses %s for the subject '%s' with error %d%s"
              .formatted(
                  schema.getName(),
                  subject,
                  answer.errorCode(),
                  answer.errorCode() == 42205 ? ": it is not in a mode that takes writes" : ""));
    }
    return registered(schema, answer.body());
  }

  Optional<String> refusal() {
    return caller.refusal();
  }

  /** Registries from before GUIDs have none, and a header can hold the number in its place. */
  private static Registered registered(Schema schema, JsonNode entry) {
    SchemaId serial = new SchemaId.Serial(entry.path("id").asInt());
    String guid = entry.path("guid").asText("");
    boolean hasGuid = guid.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    return new Registered(
        schema, serial, hasGuid ? new SchemaId.Guid(UUID.fromString(guid)) : serial);
  }

  private JsonNode fetch(String topic, SchemaId id) {
    Answer answer = lookUp(topic, id);
    // A follower may not have a schema that was registered a moment ago. The second look is
    // rationed, so that a flood of false ids is not slowed by it.
    long now = System.currentTimeMillis();
    if (answer.status() != 200 && now >= nextSecondLook.get()) {
      nextSecondLook.set(now + SECOND_LOOK_EVERY_MILLIS);
      caller.pause(LAG_MILLIS);
      answer = lookUp(topic, id);
    }
    if (answer.status() != 200) {
      throw new RecordFormatException("the registry has no " + id);
    }
    return answer.body();
  }

  private Answer lookUp(String topic, SchemaId id) {
    if (id instanceof SchemaId.Guid guid) {
      return guid.inPrefix() ? lookUpPrefix(guid) : get(path(guid), NO_SCHEMA);
    }
    if (!(id instanceof SchemaId.Serial serial) || serial.value() < 0) {
      throw new RecordFormatException("no registry can have " + id);
    }
    String path = "/schemas/ids/" + serial.value();
    if (!subjects.searchesContexts()) {
      // A qualifier alone finds the number under any subject of that context.
      String qualifier = subjects.qualifier();
      return get(qualifier.isEmpty() ? path : path + "?subject=" + encode(qualifier), NO_SCHEMA);
    }
    Answer answer =
        get(path + "?subject=" + encode(subjects.ofTopic(topic)), NO_SUBJECT, NO_SCHEMA);
    // Subjects may be named for records. Confluent's registry then tries the default context's
    // other subjects unasked, but some others look no further.
    return hasSchema(answer) ? answer : get(path, NO_SCHEMA);
  }

  /**
   * A registry without GUIDs answers with a plain 404, as a wrong URL does. Stray bytes must not
   * hold up a topic for ever, so that 404 counts once the registry has answered for a number.
   */
  private Answer lookUpPrefix(SchemaId.Guid guid) {
    Predicate<Answer> settles = a -> hasSchema(a) || a.status() == 404;
    Answer answer = caller.call(path(guid), null, settles);
    if (hasSchema(answer) || isAbsent(answer, NO_SCHEMA)) {
      return answer;
    }
    caller.call(
        "/schemas/ids/0", null, a -> hasSchema(a) || isAbsent(a, NO_SCHEMA) || a.status() == 403);
    return caller.call(path(guid), null, settles);
  }

  private Parsed parse(SchemaId id, JsonNode entry) {
    List<String> texts = new ArrayList<>();
    collect(id, entry, qualifierOf(id, entry), new HashSet<>(), texts);
    try {
      return new Parsed(AvroSchemaParser.parseLast(texts), chars(texts));
    } catch (RecordFormatException e) {
      throw new RecordFormatException(id + " is not valid Avro: " + e.getMessage(), e);
    }
  }

  /** The context of an entry's references, as far as the registry says. */
  private String qualifierOf(SchemaId id, JsonNode entry) {
    if (!subjects.searchesContexts()) {
      return subjects.qualifier();
    }
    if (id instanceof SchemaId.Guid guid && !entry.path("references").isEmpty()) {
      // The answer for a GUID names no subject. Of its contexts, the registry too takes the first.
      Answer ids =
          caller.call(
              path(guid) + "/ids",
              null,
              a -> a.body().isArray() || a.status() == 403 || a.status() == 404);
      return SubjectNames.qualifierFor(ids.body().path(0).path("context").asText("."));
    }
    return SubjectNames.qualifierOf(entry.path("subject").asText());
  }

  /** Adds the texts that an entry refers to, each once, and then its own. */
  private void collect(
      SchemaId id, JsonNode entry, String qualifier, Set<String> seen, List<String> texts) {
    String type = entry.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      String name = type.matches("\\w{1,20}") ? type : "unknown";
      throw new RecordFormatException(id + " is of the type " + name + ", not AVRO");
    }
    for (JsonNode reference : entry.path("references")) {
      String subject = SubjectNames.resolve(reference.path("subject").asText(), qualifier);
      String path = subject(subject) + "/versions/" + reference.path("version").asInt(-1);
      if (!seen.add(path)) {
        continue;
      }
      if (seen.size() > MAX_REFERENCES || chars(texts) > MAX_CHARS / 2) {
        throw new RecordFormatException(
            id + " refers to more than " + MAX_REFERENCES + " schemas, or 16 MB of them");
      }
      Answer answer = get(path + "?deleted=true", NO_SUBJECT, NO_VERSION);
      if (answer.status() != 200) {
        throw new RecordFormatException(id + " refers to " + path + ", which the registry lacks");
      }
      String foundIn = SubjectNames.qualifierOf(answer.body().path("subject").asText(subject));
      collect(id, answer.body(), foundIn, seen, texts);
    }
    texts.add(entry.path("schema").asText());
  }

  private static int chars(List<String> texts) {
    return texts.stream().mapToInt(String::length).sum();
  }

  private Answer get(String path, int... absent) {
    return caller.call(path, null, a -> hasSchema(a) || isAbsent(a, absent));
  }

  private boolean isForeign(Answer answer) {
    return subjects.isForeign(answer.body().path("subject").asText());
  }

  private static boolean hasSchema(Answer answer) {
    return answer.status() == 200 && answer.body().path("schema").isTextual();
  }

  private static boolean isAbsent(Answer answer, int... codes) {
    for (int code : codes) {
      if (answer.status() == 404 && answer.errorCode() == code) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasId(Answer answer) {
    return answer.status() == 200 && answer.body().path("id").isInt();
  }

  private static boolean isRefusal(Answer answer) {
    return (answer.status() == 409 || answer.status() == 422) && answer.errorCode() != 0;
  }

  private static String subject(String name) {
    return "/subjects/" + encode(name);
  }

  private static String path(SchemaId.Guid guid) {
    return "/schemas/guids/" + guid.value();
  }

  private static String encode(String name) {
    return URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }
}
