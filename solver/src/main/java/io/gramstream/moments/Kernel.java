package io.gramstream.moments;

import io.gramstream.internal.solver.kernel.VectorSupport;

/** Tells which arithmetic kernel this JVM uses. It is chosen once, from the JVM's flags. */
public final class Kernel {
  private Kernel() {}

  /** Tells whether heavy work runs on the Vector API. Light work always runs in plain loops. */
  public static boolean isVector() {
    return VectorSupport.current().isVector();
  }

  /** Returns one line, such as "vector, 512-bit", or why the scalar kernel is used. */
  public static String description() {
    return VectorSupport.current().description();
  }
}
