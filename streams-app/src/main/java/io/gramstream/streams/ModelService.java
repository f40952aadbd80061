package io.gramstream.streams;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.streams.runtime.StreamsService;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.streams.errors.ModelException;
import io.gramstream.streams.errors.ServiceException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.streams.KafkaStreams;

/**
 * One instance of the service, inside the calling program: {@code gramstream run} without its
 * broker and HTTP server. Instances with the same model file share the work. Thread-safe.
 *
 * <pre>{@code
 * Map<String, String> kafka = Map.of("bootstrap.servers", "localhost:9092");
 * try (ModelService service = ModelService.start(Path.of("models.yaml"), kafka)) {
 *   service.awaitStop();
 * }
 * }</pre>
 */
public final class ModelService implements AutoCloseable {
  private final StreamsService service;

  private ModelService(ModelFile file, Map<String, String> properties) {
    service = StreamsService.start(file, properties, model -> ModelMetrics.NONE);
  }

  /**
   * Checks the cluster, makes the service's topics, and starts to consume in the background.
   *
   * @param properties Kafka and Streams properties: {@code bootstrap.servers} at least, and {@code
   *     state.dir} for state that outlives the temporary folder
   * @throws ModelException if the file cannot be read or is wrong, or a model differs from the
   *     stored one of its name
   * @throws ServiceException if the cluster cannot be reached, or lacks an input topic
   */
  public static ModelService start(Path modelFile, Map<String, String> properties) {
    return new ModelService(ModelFile.read(modelFile), properties);
  }

  /**
   * {@link #start} with the text of a model file. Files that it names are found from the working
   * directory.
   */
  public static ModelService startFromYaml(String yaml, Map<String, String> properties) {
    return new ModelService(ModelFile.parse(yaml, "the model file"), properties);
  }

  /**
   * Waits until this instance has restored its state and consumes, or has been closed.
   *
   * @throws ServiceException if it has failed
   */
  public void awaitReady() throws InterruptedException {
    service.awaitReady();
  }

  /**
   * Waits until this instance has stopped.
   *
   * @throws ServiceException if it stopped because it failed
   */
  public void awaitStop() throws InterruptedException {
    service.awaitStop();
  }

  /** Whether it consumes now: not while it starts or rebalances, nor once it has stopped. */
  public boolean isRunning() {
    return service.state() == KafkaStreams.State.RUNNING;
  }

  /** Commits, hands its partitions to the other instances, and stops. Owed fits stay owed. */
  @Override
  public void close() {
    service.close();
  }
}
