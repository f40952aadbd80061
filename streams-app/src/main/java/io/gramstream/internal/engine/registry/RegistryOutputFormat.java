package io.gramstream.internal.engine.registry;

import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Topics;
import io.gramstream.streams.errors.ServiceException;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/** An output format that registers its schemas in the background, and frames with their ids. */
final class RegistryOutputFormat implements OutputFormat {
  private final CompletableFuture<OutputFormat> delegate = new CompletableFuture<>();

  private RegistryOutputFormat() {}

  static RegistryOutputFormat start(
      SchemaRegistryClient registry, Topics topics, boolean inHeader) {
    RegistryOutputFormat output = new RegistryOutputFormat();
    Thread thread =
        new Thread(() -> output.register(registry, topics, inHeader), "gramstream-registry");
    thread.setDaemon(true);
    thread.start();
    return output;
  }

  /**
   * Waits up to {@code millis} for the registration, and returns whether it is done.
   *
   * @throws ServiceException if the registry has refused one
   */
  boolean awaitRegistration(long millis) {
    try {
      delegate.get(millis, TimeUnit.MILLISECONDS);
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

  /** Waits for the ids, even through a stop: the fit must stay pending, not count as failed. */
  @Override
  public EncodedRecord serialize(SpecificRecord record) {
    awaitRegistration(Long.MAX_VALUE);
    return delegate.join().serialize(record);
  }

  private void register(SchemaRegistryClient registry, Topics topics, boolean inHeader) {
    try {
      Schema path = PathRecord.getClassSchema();
      Schema coefficients = CoefficientsRecord.getClassSchema();
      Map<Schema, SchemaId> ids =
          Map.of(
              path, registry.register(topics.paths(), path).id(inHeader),
              coefficients, registry.register(topics.coefficients(), coefficients).id(inHeader));
      registry.register(topics.replies(), path);
      delegate.complete(OutputFormat.registered(ids, inHeader));
    } catch (CancellationException stopped) {
      // The service is closing, and nothing more will be published.
    } catch (RuntimeException e) {
      delegate.completeExceptionally(e);
    }
  }
}
