package io.gramstream.internal.cli.terminal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Turns SIGINT, SIGTERM and SIGHUP into a request to stop, so that a command shuts down in order on
 * its own thread and exits with 0. A second SIGINT (Ctrl-C) halts the process.
 */
public final class StopSignal {
  private static final int INTERRUPTED = 130;

  private final CompletableFuture<Void> requested = new CompletableFuture<>();

  private StopSignal() {}

  /** Installs the signal handlers. */
  public static StopSignal install() {
    StopSignal stop = new StopSignal();
    for (String name : List.of("INT", "TERM", "HUP")) {
      handle(name, () -> stop.signalled(name));
    }
    return stop;
  }

  /**
   * Calls {@code sun.misc.Signal}, by reflection: it is exported for this use, but naming it draws
   * a javac warning that cannot be suppressed. A shutdown hook would race those of the libraries,
   * and could not choose the exit status.
   */
  private static void handle(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      InvocationHandler onSignal =
          (proxy, method, arguments) -> {
            action.run();
            return null;
          };
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              Proxy.newProxyInstance(handler.getClassLoader(), new Class<?>[] {handler}, onSignal));
    } catch (ReflectiveOperationException e) {
      // The JVM reserves this signal (-Xrs), which then ends the process as a crash would.
    }
  }

  private void signalled(String name) {
    if (isRequested() && name.equals("INT")) {
      Runtime.getRuntime().halt(INTERRUPTED);
    }
    requested.complete(null);
  }

  public boolean isRequested() {
    return requested.isDone();
  }

  /** Waits until a stop is requested. */
  public void await() {
    requested.join();
  }

  /**
   * Runs blocking work in the background, and waits until it ends or a stop is requested.
   *
   * @return true if the work ended first; if it threw, that is the cause of what this throws
   */
  public boolean runUntilStopped(BackgroundTask.Work work) {
    CompletableFuture.anyOf(requested, BackgroundTask.run(work)).join();
    return !isRequested();
  }
}
