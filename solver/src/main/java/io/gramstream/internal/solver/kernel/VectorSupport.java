package io.gramstream.internal.solver.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.UnaryOperator;

/**
 * Detects whether to use the Vector API, and at what width. Where C2 cannot turn the Vector API
 * into machine instructions, it is far slower than plain loops, so each such case is ruled out
 * first.
 *
 * @param bits the vector width to use, or 0 for the scalar kernel
 * @param description one line for users
 */
public record VectorSupport(int bits, String description) {
  private static final class Holder {
    static final VectorSupport VALUE = detect();
  }

  /** Returns the choice for this JVM. Loads no class of the Vector API. */
  public static VectorSupport current() {
    return Holder.VALUE;
  }

  /** Tells whether the vector kernel is chosen. */
  public boolean isVector() {
    return bits > 0;
  }

  /**
   * Loads a class named {@code Simd…}. Only those use the Vector API and nothing links to them, so
   * the rest compiles and runs without its module.
   */
  static <T> T load(Class<T> type, String simpleName) {
    String name = VectorSupport.class.getPackageName() + "." + simpleName;
    try {
      return Class.forName(name).asSubclass(type).getDeclaredConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this build of the solver lacks " + name, e);
    }
  }

  private static VectorSupport detect() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return scalar(
          "the Vector API is not loaded; start Java with --add-modules jdk.incubator.vector");
    }
    if (ModuleLayer.boot().findModule("jdk.management").isEmpty()) {
      return scalar("the JVM's flags cannot be read; start Java with --add-modules jdk.management");
    }
    return choose(HotSpotFlags::read);
  }

  /** Chooses from the values of HotSpot's flags, where an unknown flag has the empty value. */
  static VectorSupport choose(UnaryOperator<String> flags) {
    String vectorBytes = flags.apply("MaxVectorSize");
    if (vectorBytes.isEmpty()) {
      return scalar("this JVM has no C2 compiler; use a HotSpot server JVM");
    }
    if (flags.apply("UseCompiler").equals("false")) {
      return scalar("the JVM only interprets; start Java without -Xint and -XX:-UseCompiler");
    }
    if (flags.apply("TieredCompilation").equals("true")
        && !flags.apply("TieredStopAtLevel").equals("4")) {
      return scalar("the C2 compiler is off; start Java without -XX:TieredStopAtLevel");
    }
    if (flags.apply("CompilationMode").equals("quick-only")) {
      return scalar("the C2 compiler is off; start Java without -XX:CompilationMode");
    }
    if (flags.apply("UseJVMCICompiler").equals("true")) {
      return scalar("another compiler replaces C2; start Java with -XX:-UseJVMCICompiler");
    }
    if (!flags.apply("UseFMA").equals("true")) {
      return scalar("the processor has no fused multiply-add, or -XX:-UseFMA turns it off");
    }
    int bits = Math.min(512, Byte.SIZE * Integer.parseInt(vectorBytes));
    if (bits < 128) {
      return scalar("the processor has no 128-bit vectors, or -XX:MaxVectorSize is below 16");
    }
    return new VectorSupport(bits, "vector, " + bits + "-bit");
  }

  private static VectorSupport scalar(String reason) {
    return new VectorSupport(0, "scalar: " + reason);
  }

  /** A class apart, so that a runtime without the management modules never links it. */
  private static final class HotSpotFlags {
    private static final HotSpotDiagnosticMXBean HOTSPOT =
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);

    static String read(String name) {
      try {
        return HOTSPOT == null ? "" : HOTSPOT.getVMOption(name).getValue();
      } catch (IllegalArgumentException unknownFlag) {
        return "";
      }
    }
  }
}
