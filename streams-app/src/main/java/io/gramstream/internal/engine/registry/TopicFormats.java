package io.gramstream.internal.engine.registry;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** How an application reads its events and writes its fits. Thread-safe. */
public final class TopicFormats implements AutoCloseable {
  /** A registry that is up answers within this, so its refusal comes before the service starts. */
  private static final long FIRST_WAIT_MILLIS = 2000;

  private static final long GLANCE_MILLIS = 50;

  private final AtomicBoolean closed = new AtomicBoolean();
  private final Map<String, Map<SchemaId, Schema>> filesByTopic = new HashMap<>();
  private final @Nullable SchemaRegistryClient registry;
  private final OutputFormat framing;

  TopicFormats(ModelFile file, boolean writes, LongSupplier nanoTime) {
    Map<String, List<Path>> places = new HashMap<>();
    for (ModelConfig model : file.models()) {
      places
          .computeIfAbsent(model.topic().orElse(""), topic -> new ArrayList<>())
          .addAll(model.input().schemas());
    }
    places.forEach((topic, paths) -> filesByTopic.put(topic, SchemaFiles.byFingerprint(paths)));
    registry =
        file.registry()
            .map(access -> SchemaRegistryClient.patient(access, closed::get, nanoTime))
            .orElse(null);
    framing =
        writes && registry != null && file.output().isRegistered()
            ? RegisteredOutput.start(
                registry,
                new Topics(file.application()),
                file.output() == ModelFile.Output.CONFLUENT_HEADER)
            : OutputFormat.of(file.output());
  }

  /**
   * Reads the schema files, and starts to register the output's schemas. If the registry is away,
   * no task starts to read events until they are registered.
   *
   * @throws ModelException if a schema file, secret, truststore or keystore cannot be read
   * @throws ServiceException if the registry refuses a schema
   */
  public static TopicFormats open(ModelFile file) {
    TopicFormats formats = new TopicFormats(file, true, System::nanoTime);
    if (formats.framing instanceof RegisteredOutput output) {
      output.isReadyWithin(FIRST_WAIT_MILLIS);
    }
    return formats;
  }

  /** The same for a reader of events, which registers nothing. */
  public static TopicFormats forReading(ModelFile file) {
    return new TopicFormats(file, false, System::nanoTime);
  }

  /**
   * The decoders of the input topics. One that is waiting for the registry throws a {@link
   * CancellationException} on {@link #close} or an interrupt. Its event is then neither accepted
   * nor rejected, so the caller must not commit that offset.
   */
  public EventDecoders decoders() {
    return new EventDecoders(this::schemasOf);
  }

  public OutputFormat framing() {
    return framing;
  }

  /**
   * A way to write path records to a topic that is not the application's own.
   *
   * @throws ServiceException if the registry refuses their schema
   */
  public OutputFormat pathFraming(ModelFile.Output output, String topic) {
    if (registry == null || !output.isRegistered()) {
      return OutputFormat.of(output);
    }
    boolean inHeader = output == ModelFile.Output.CONFLUENT_HEADER;
    try {
      SchemaRegistryClient.Registered entry = registry.register(topic, PathRecord.getClassSchema());
      return OutputFormat.registered(
          Map.of(entry.schema(), inHeader ? entry.forHeader() : entry.serial()), inHeader);
    } catch (RegistryException e) {
      throw new ServiceException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * A sentence that says so, while the registry or its token endpoint has refused the credentials
   * of a waiting request for 5 s or more. It never waits itself.
   */
  public Optional<String> registryRefusal() {
    return registry == null ? Optional.empty() : registry.refusal();
  }

  /** Ends every wait for the registry. Call it before stopping the threads that may be waiting. */
  @Override
  public void close() {
    closed.set(true);
  }

  private Function<SchemaId, Schema> schemasOf(String topic) {
    if (framing instanceof RegisteredOutput output) {
      boolean ready = false;
      while (!ready && !closed.get()) {
        ready = output.isReadyWithin(GLANCE_MILLIS);
      }
    }
    Map<SchemaId, Schema> files = filesByTopic.getOrDefault(topic, Map.of());
    return id -> id instanceof SchemaId.Fingerprint ? inFiles(files, id) : inRegistry(topic, id);
  }

  private static Schema inFiles(Map<SchemaId, Schema> files, SchemaId id) {
    Schema schema = files.get(id);
    if (schema == null) {
      throw new RecordFormatException(id + " is in none of the files under 'schemas'");
    }
    return schema;
  }

  private Schema inRegistry(String topic, SchemaId id) {
    if (registry == null) {
      throw new RecordFormatException("it names " + id + ", and there is no 'schema_registry'");
    }
    return registry.schema(topic, id);
  }
}
