package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.path.Dataset;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The way to the {@link GlmData} of a binomial or Poisson dataset. {@link Dataset} keeps the two
 * methods package-private, because a public one would freeze the layout of the rows.
 */
public final class Datasets {
  private static final Method OF_CASES =
      method("ofCases", List.class, String.class, boolean.class, GlmData.class);
  private static final Method CASES = method("cases");

  private Datasets() {}

  /** The dataset of these cases. */
  public static Dataset of(List<String> features, String target, boolean intercept, GlmData cases) {
    return (Dataset) call(OF_CASES, null, features, target, intercept, cases);
  }

  /** The cases of a dataset; empty for a gaussian one. */
  public static Optional<GlmData> cases(Dataset data) {
    return Optional.ofNullable((GlmData) call(CASES, data));
  }

  private static Method method(String name, Class<?>... parameters) {
    try {
      Method method = Dataset.class.getDeclaredMethod(name, parameters);
      method.setAccessible(true);
      return method;
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Dataset has no method " + name, e);
    }
  }

  private static Object call(Method method, @Nullable Dataset data, Object... arguments) {
    try {
      return method.invoke(data, arguments);
    } catch (ReflectiveOperationException e) {
      if (e.getCause() instanceof RuntimeException thrown) {
        throw thrown;
      }
      if (e.getCause() instanceof Error thrown) {
        throw thrown;
      }
      throw new LinkageError("cannot call Dataset." + method.getName(), e);
    }
  }
}
