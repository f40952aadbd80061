package io.gramstream.internal.solver.data;

import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Typed access to the {@link GlmData} of a {@code Dataset}, in the manner of Lucene's TestSecrets.
 * Public methods would freeze the layout of the rows. The dataset's class is a type parameter
 * because it depends on this package.
 */
public abstract class DatasetAccessor<D> {
  private static final Map<Class<?>, DatasetAccessor<?>> REGISTERED = new ConcurrentHashMap<>();

  public abstract D create(
      List<String> features, List<String> targets, boolean intercept, GlmData data);

  public abstract @Nullable GlmData glmData(D dataset);

  /** Called by the static initialiser of the dataset's class. */
  public static <D> void register(Class<D> type, DatasetAccessor<D> accessor) {
    REGISTERED.putIfAbsent(type, accessor);
  }

  @SuppressWarnings("unchecked") // register pairs each class with its own accessor.
  public static <D> DatasetAccessor<D> of(Class<D> type) {
    try {
      MethodHandles.lookup().ensureInitialized(type);
    } catch (IllegalAccessException e) {
      throw new LinkageError("cannot initialise " + type, e);
    }
    return (DatasetAccessor<D>) Objects.requireNonNull(REGISTERED.get(type));
  }
}
