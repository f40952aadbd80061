package io.gramstream.internal.engine.registry;

import io.gramstream.internal.engine.config.InputConfig;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.TopicInput;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.schemas.PathRecord;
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
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * An application's serialisation: the decoders of its events and the format of its fits, with the
 * schema files and the schema registry that they need. Thread-safe.
 */
public final class TopicFormats implements AutoCloseable {
  /** A healthy registry responds within this, so a refused schema fails the service's start-up. */
  private static final long STARTUP_WAIT_MILLIS = 2000;

  private static final long STOP_CHECK_MILLIS = 50;

  private final AtomicBoolean closed = new AtomicBoolean();
  private final EventDecoders decoders;
  private final @Nullable SchemaRegistryClient registry;
  private final OutputFormat outputFormat;

  TopicFormats(ModelFile file, boolean registersOutput, LongSupplier nanoTime) {
    registry =
        file.registry()
            .map(config -> new SchemaRegistryClient(config, true, closed::get, nanoTime))
            .orElse(null);
    decoders = decodersOf(file);
    outputFormat =
        registersOutput && registry != null && file.output().needsRegistry()
            ? RegistryOutputFormat.start(
                registry,
                new Topics(file.application()),
                file.output() == ModelFile.Output.CONFLUENT_HEADER)
            : OutputFormat.of(file.output());
  }

  /**
   * Reads the schema files, and starts to register the output's schemas. If the registry is down,
   * no task starts to read events until they are registered.
   *
   * @throws ModelException if a schema file, secret, truststore or keystore cannot be read
   * @throws ServiceException if the registry refuses a schema
   */
  public static TopicFormats open(ModelFile file) {
    TopicFormats formats = new TopicFormats(file, true, System::nanoTime);
    if (formats.outputFormat instanceof RegistryOutputFormat output) {
      output.awaitRegistration(STARTUP_WAIT_MILLIS);
    }
    return formats;
  }

  /** As {@link #open}, for a caller that only reads events. It registers nothing. */
  public static TopicFormats forReading(ModelFile file) {
    return new TopicFormats(file, false, System::nanoTime);
  }

  /**
   * The decoders of the input topics. One that is waiting for the registry throws a {@link
   * CancellationException} on {@link #close} or an interrupt. Its event is then neither accepted
   * nor rejected, so the caller must not commit that offset.
   */
  public EventDecoders decoders() {
    return decoders;
  }

  /**
   * The same for the models of another file, with this one's registry. It reads their schema files
   * before it returns.
   */
  public EventDecoders decodersOf(ModelFile file) {
    Map<String, List<Path>> pathsByTopic = new HashMap<>();
    Map<String, String> messageByTopic = new HashMap<>();
    for (ModelConfig model : file.models()) {
      for (TopicInput source : model.sources()) {
        InputConfig input = source.input();
        pathsByTopic
            .computeIfAbsent(source.topic(), t -> new ArrayList<>())
            .addAll(input.schemas());
        if (input.message() != null) {
          messageByTopic.put(source.topic(), input.message());
        }
      }
    }
    Map<String, TopicSchemas> byTopic = new HashMap<>();
    pathsByTopic.forEach(
        (topic, paths) -> byTopic.put(topic, load(topic, paths, messageByTopic.get(topic))));
    return new EventDecoders(
        topic -> schemas(byTopic, topic).keys(), topic -> schemas(byTopic, topic).values());
  }

  public OutputFormat outputFormat() {
    return outputFormat;
  }

  /**
   * The format for path records on a topic that is not the application's own.
   *
   * @throws ServiceException if the registry refuses their schema
   */
  public OutputFormat pathOutputFormat(ModelFile.Output output, String topic) {
    if (registry == null || !output.needsRegistry()) {
      return OutputFormat.of(output);
    }
    boolean inHeader = output == ModelFile.Output.CONFLUENT_HEADER;
    try {
      SchemaRegistryClient.RegisteredSchema entry =
          registry.register(topic, PathRecord.getClassSchema());
      return OutputFormat.registered(Map.of(entry.schema(), entry.id(inHeader)), inHeader);
    } catch (RegistryException e) {
      throw new ServiceException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * A message for health checks, while the registry or its token endpoint has refused the
   * credentials of a waiting request for 5 s or more. It never blocks.
   */
  public Optional<String> registryRefusal() {
    return registry == null ? Optional.empty() : registry.refusal();
  }

  /** Cancels every wait for the registry. Call it before stopping threads that may be waiting. */
  @Override
  public void close() {
    closed.set(true);
  }

  private TopicSchemas schemas(Map<String, TopicSchemas> byTopic, String topic) {
    if (outputFormat instanceof RegistryOutputFormat output) {
      boolean ready = false;
      while (!ready && !closed.get()) {
        ready = output.awaitRegistration(STOP_CHECK_MILLIS);
      }
    }
    TopicSchemas schemas = byTopic.get(topic);
    return schemas == null ? load(topic, List.of(), null) : schemas;
  }

  private TopicSchemas load(String topic, List<Path> paths, @Nullable String message) {
    return TopicSchemas.of(topic, paths, message, registry, TopicSchemas.Origin.MODEL_FILE);
  }
}
