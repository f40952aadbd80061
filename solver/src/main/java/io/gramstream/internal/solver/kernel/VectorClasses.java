package io.gramstream.internal.solver.kernel;

/**
 * Loads the classes named {@code Simd…}, the only ones that use the Vector API. Nothing else links
 * to them, so the rest compiles and runs without its module.
 */
final class VectorClasses {
  private VectorClasses() {}

  static <T> T load(Class<T> type, String simpleName) {
    String name = VectorClasses.class.getPackageName() + "." + simpleName;
    try {
      return Class.forName(name).asSubclass(type).getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this build of the solver lacks " + name, e);
    }
  }
}
