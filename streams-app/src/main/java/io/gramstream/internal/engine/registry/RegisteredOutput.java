package io.gramstream.internal.engine.registry;

import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ServiceException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/** Registers the schemas of the output topics in the background, and frames with their ids. */
final class RegisteredOutput implements OutputFormat {
  private final CompletableFuture<OutputFormat> framing = new CompletableFuture<>();

  private RegisteredOutput() {}

  static RegisteredOutput start(SchemaRegistryClient registry, Topics topics, boolean inHeader) {
    RegisteredOutput output = new RegisteredOutput();
    Thread thread =
        new Thread(() -> output.register(registry, topics, inHeader), "gramstream-registry");
    thread.setDaemon(true);
    thread.start();
    return output;
  }

  /**
   * Whether the schemas are registered within so long.
   *
   * @throws ServiceException if the registry has refused one
   */
  boolean isReadyWithin(long millis) {
    try {
      framing.get(millis, TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException e) {
      return false;
    } catch (ExecutionException e) {
      throw new ServiceException(
          String.valueOf(e.getCause() == null ? e : e.getCause().getMessage()), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted while waiting for the schema registry");
    }
  }

  /** Waits for the ids. A stop does not end the wait: the fit must stay owed, and not fail. */
  @Override
  public EncodedRecord serialize(SpecificRecord record) {
    isReadyWithin(Long.MAX_VALUE);
    return framing.join().serialize(record);
  }

  private void register(SchemaRegistryClient registry, Topics topics, boolean inHeader) {
    try {
      Map<Schema, SchemaId> ids = new HashMap<>();
      for (Map.Entry<String, Schema> topic :
          List.of(
              Map.entry(topics.paths(), PathRecord.getClassSchema()),
              Map.entry(topics.coefficients(), CoefficientsRecord.getClassSchema()),
              Map.entry(topics.replies(), PathRecord.getClassSchema()))) {
        SchemaRegistryClient.Registered entry = registry.register(topic.getKey(), topic.getValue());
        ids.putIfAbsent(topic.getValue(), inHeader ? entry.forHeader() : entry.serial());
      }
      framing.complete(OutputFormat.registered(Map.copyOf(ids), inHeader));
    } catch (CancellationException stopped) {
      // The service is closing, and nothing more will be published.
    } catch (RuntimeException e) {
      framing.completeExceptionally(e);
    }
  }
}
