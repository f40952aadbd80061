package io.gramstream.internal.engine.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.decode.AvroSchemaParser;
import io.gramstream.internal.engine.registry.JsonHttpClient.JsonResponse;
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
import java.util.stream.IntStream;
import org.apache.avro.Schema;

/**
 * A client of Confluent's Schema Registry API. Once a stop is requested, whatever would wait throws
 * a {@link CancellationException}. Thread-safe.
 */
public final class SchemaRegistryClient {
  private static final int SUBJECT_NOT_FOUND = 40401;
  private static final int VERSION_NOT_FOUND = 40402;
  private static final int SCHEMA_NOT_FOUND = 40403;
  private static final int MAX_REFERENCES = 1000;
  private static final int MAX_CHARS = 32 << 20;
  private static final long REPLICA_LAG_MILLIS = 500;
  private static final long LAG_RETRY_INTERVAL_MILLIS = 10_000;

  /** A registered schema, with its numeric id and the id for a header: its GUID, if it has one. */
  public record RegisteredSchema(Schema schema, SchemaId numericId, SchemaId headerId) {
    public SchemaId id(boolean inHeader) {
      return inHeader ? headerId : numericId;
    }
  }

  private record CachedSchema(Schema schema, int chars) {}

  /** Each context assigns its own ids, and the topic's subject can decide the context. */
  private record CacheKey(String topic, SchemaId id) {}

  private final RetryingCaller caller;
  private final SubjectNames subjects;
  private final AtomicLong nextLagRetry = new AtomicLong();
  private final Cache<CacheKey, CachedSchema> schemas =
      Caffeine.newBuilder()
          .maximumWeight(MAX_CHARS)
          .<CacheKey, CachedSchema>weigher((key, parsed) -> 1000 + parsed.chars())
          .build();

  /** A negative cache. Entries expire soon, since an unknown id can be the next to be assigned. */
  private final Cache<CacheKey, String> failures =
      Caffeine.newBuilder().maximumSize(1000).expireAfterWrite(Duration.ofSeconds(1)).build();

  /** With {@code retryForever}, it retries through an outage, however long. */
  SchemaRegistryClient(
      RegistryConfig config, boolean retryForever, BooleanSupplier stopped, LongSupplier nanoTime) {
    subjects = SubjectNames.of(config);
    caller = new RetryingCaller(config, retryForever, stopped, nanoTime);
  }

  /** A client that tries each server once, and then throws a {@link RegistryException}. */
  public static SchemaRegistryClient failFast(RegistryConfig config) {
    return new SchemaRegistryClient(config, false, () -> false, System::nanoTime);
  }

  /**
   * The schema that a numeric id or GUID means on a topic, with its references resolved.
   *
   * @throws RecordFormatException if the registry says that there is none, or it is not Avro
   */
  public Schema schema(String topic, SchemaId id) {
    CacheKey key = new CacheKey(topic, id);
    CachedSchema parsed = schemas.getIfPresent(key);
    if (parsed != null) {
      return parsed.schema();
    }
    String cause = failures.getIfPresent(key);
    if (cause != null) {
      throw new RecordFormatException(cause);
    }
    try {
      parsed = parse(id, fetch(topic, id));
    } catch (RecordFormatException e) {
      failures.put(key, String.valueOf(e.getMessage()));
      throw e;
    }
    schemas.put(key, parsed);
    return parsed.schema();
  }

  /** The latest schema of a topic's value subject, if it has any. */
  public Optional<RegisteredSchema> latest(String topic) {
    String path = subjectPath(subjects.valueSubject(topic)) + "/versions/latest";
    JsonResponse response = get(path, SUBJECT_NOT_FOUND, VERSION_NOT_FOUND);
    if (response.status() != 200 || isInOtherContext(response)) {
      return Optional.empty();
    }
    SchemaId id = new SchemaId.NumericId(response.body().path("id").asInt());
    return Optional.of(registered(parse(id, response.body()).schema(), response.body()));
  }

  /**
   * Registers a schema under a topic's value subject. It is looked up first, so one that is already
   * registered needs no write permission.
   *
   * @throws RegistryException if the registry refuses it
   */
  public RegisteredSchema register(String topic, Schema schema) {
    String subject = subjects.valueSubject(topic);
    JsonNode body = JsonHttpClient.JSON.createObjectNode().put("schema", schema.toString());
    JsonResponse response =
        caller.call(
            subjectPath(subject),
            body,
            r -> hasId(r) || isRefusal(r) || isNotFound(r, SUBJECT_NOT_FOUND, SCHEMA_NOT_FOUND));
    if (!hasId(response) || isInOtherContext(response)) {
      response =
          caller.call(subjectPath(subject) + "/versions", body, r -> hasId(r) || isRefusal(r));
    }
    if (response.status() == 409) {
      throw new RegistryException(
          ("the schema registry finds %s incompatible with the subject '%s'; delete the subject, or"
                  + " relax its compatibility level")
              .formatted(schema.getName(), subject));
    }
    if (!hasId(response)) {
      throw new RegistryException(
          "the schema registry refuses %s for the subject '%s' with error %d%s"
              .formatted(
                  schema.getName(),
                  subject,
                  response.errorCode(),
                  response.errorCode() == 42205 ? ": it is not in a mode that takes writes" : ""));
    }
    return registered(schema, response.body());
  }

  Optional<String> refusal() {
    return caller.refusal();
  }

  /** Older registries have no GUIDs; a header can then hold the numeric id. */
  private static RegisteredSchema registered(Schema schema, JsonNode entry) {
    SchemaId numeric = new SchemaId.NumericId(entry.path("id").asInt());
    String guid = entry.path("guid").asText("");
    boolean hasGuid = guid.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    return new RegisteredSchema(
        schema, numeric, hasGuid ? new SchemaId.Guid(UUID.fromString(guid)) : numeric);
  }

  private JsonNode fetch(String topic, SchemaId id) {
    JsonResponse response = lookUp(topic, id);
    // A replica may not yet have a schema that was registered a moment ago. The retry is rate-
    // limited, so that a flood of invalid ids is not slowed by it.
    long now = System.currentTimeMillis();
    if (response.status() != 200 && now >= nextLagRetry.get()) {
      nextLagRetry.set(now + LAG_RETRY_INTERVAL_MILLIS);
      caller.sleep(REPLICA_LAG_MILLIS);
      response = lookUp(topic, id);
    }
    if (response.status() != 200) {
      throw new RecordFormatException("the registry has no " + id);
    }
    return response.body();
  }

  private JsonResponse lookUp(String topic, SchemaId id) {
    if (id instanceof SchemaId.Guid guid) {
      return guid.inPrefix() ? lookUpPrefixGuid(guid) : get(guidPath(guid), SCHEMA_NOT_FOUND);
    }
    if (!(id instanceof SchemaId.NumericId numeric) || numeric.value() < 0) {
      throw new RecordFormatException("no registry can have " + id);
    }
    String path = "/schemas/ids/" + numeric.value();
    if (!subjects.searchesContexts()) {
      // A qualifier alone finds the id under any subject of that context.
      String qualifier = subjects.qualifier();
      return get(
          qualifier.isEmpty() ? path : path + "?subject=" + encode(qualifier), SCHEMA_NOT_FOUND);
    }
    String withSubject = path + "?subject=" + encode(subjects.valueSubject(topic));
    JsonResponse response = get(withSubject, SUBJECT_NOT_FOUND, SCHEMA_NOT_FOUND);
    // Subjects may be named after records (RecordNameStrategy). Confluent's registry then tries the
    // default context's other subjects by itself, but some registries do not.
    return hasSchema(response) ? response : get(path, SCHEMA_NOT_FOUND);
  }

  /**
   * A registry without GUIDs responds with a plain 404, as a wrong URL does. Stray bytes must not
   * block a topic for ever, so that 404 is final once the registry has responded properly for a
   * numeric id.
   */
  private JsonResponse lookUpPrefixGuid(SchemaId.Guid guid) {
    Predicate<JsonResponse> isFinal = r -> hasSchema(r) || r.status() == 404;
    JsonResponse response = caller.call(guidPath(guid), null, isFinal);
    if (hasSchema(response) || isNotFound(response, SCHEMA_NOT_FOUND)) {
      return response;
    }
    caller.call(
        "/schemas/ids/0",
        null,
        r -> hasSchema(r) || isNotFound(r, SCHEMA_NOT_FOUND) || r.status() == 403);
    return caller.call(guidPath(guid), null, isFinal);
  }

  private CachedSchema parse(SchemaId id, JsonNode entry) {
    List<String> texts = new ArrayList<>();
    collectReferences(id, entry, qualifierOf(id, entry), new HashSet<>(), texts);
    try {
      return new CachedSchema(AvroSchemaParser.parseLast(texts), chars(texts));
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
      // The response for a GUID names no subject. Take its first context, as the registry does.
      JsonResponse ids =
          caller.call(
              guidPath(guid) + "/ids",
              null,
              r -> r.body().isArray() || r.status() == 403 || r.status() == 404);
      return SubjectNames.qualifierFor(ids.body().path(0).path("context").asText("."));
    }
    return SubjectNames.qualifierOf(entry.path("subject").asText());
  }

  /** Adds the schema texts that an entry refers to, depth first and each once, and then its own. */
  private void collectReferences(
      SchemaId id, JsonNode entry, String qualifier, Set<String> seen, List<String> texts) {
    String type = entry.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      String name = type.matches("\\w{1,20}") ? type : "unknown";
      throw new RecordFormatException(id + " is of the type " + name + ", not AVRO");
    }
    for (JsonNode reference : entry.path("references")) {
      String subject = SubjectNames.resolve(reference.path("subject").asText(), qualifier);
      String path = subjectPath(subject) + "/versions/" + reference.path("version").asInt(-1);
      if (!seen.add(path)) {
        continue;
      }
      if (seen.size() > MAX_REFERENCES || chars(texts) > MAX_CHARS / 2) {
        throw new RecordFormatException(
            id + " refers to more than " + MAX_REFERENCES + " schemas, or 16 MB of them");
      }
      JsonResponse response = get(path + "?deleted=true", SUBJECT_NOT_FOUND, VERSION_NOT_FOUND);
      if (response.status() != 200) {
        throw new RecordFormatException(id + " refers to " + path + ", which the registry lacks");
      }
      String foundIn = SubjectNames.qualifierOf(response.body().path("subject").asText(subject));
      collectReferences(id, response.body(), foundIn, seen, texts);
    }
    texts.add(entry.path("schema").asText());
  }

  private static int chars(List<String> texts) {
    return texts.stream().mapToInt(String::length).sum();
  }

  private JsonResponse get(String path, int... notFoundCodes) {
    return caller.call(path, null, r -> hasSchema(r) || isNotFound(r, notFoundCodes));
  }

  private boolean isInOtherContext(JsonResponse response) {
    return subjects.isInOtherContext(response.body().path("subject").asText());
  }

  private static boolean hasSchema(JsonResponse response) {
    return response.status() == 200 && response.body().path("schema").isTextual();
  }

  private static boolean isNotFound(JsonResponse response, int... codes) {
    return response.status() == 404
        && IntStream.of(codes).anyMatch(code -> code == response.errorCode());
  }

  private static boolean hasId(JsonResponse response) {
    return response.status() == 200 && response.body().path("id").isInt();
  }

  private static boolean isRefusal(JsonResponse response) {
    return (response.status() == 409 || response.status() == 422) && response.errorCode() != 0;
  }

  private static String subjectPath(String name) {
    return "/subjects/" + encode(name);
  }

  private static String guidPath(SchemaId.Guid guid) {
    return "/schemas/guids/" + guid.value();
  }

  private static String encode(String name) {
    return URLEncoder.encode(name, UTF_8).replace("+", "%20");
  }
}
