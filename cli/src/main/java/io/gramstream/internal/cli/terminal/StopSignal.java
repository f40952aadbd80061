package io.gramstream.internal.cli.terminal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Turns Ctrl-C, SIGTERM and SIGHUP into a request to stop, so that a command unwinds in order on
 * its own thread and exits with 0. A second Ctrl-C ends the process at once.
 */
public final class StopSignal {
  private static final int INTERRUPTED = 130;

  private final CompletableFuture<Void> requested = new CompletableFuture<>();

  private StopSignal() {}

  /** Takes over the process's signals. */
  public static StopSignal install() {
    StopSignal stop = new StopSignal();
    for (String name : List.of("INT", "TERM", "HUP")) {
      handle(name, () -> stop.signalled(name));
    }
    return stop;
  }

  /**
   * A shutdown hook would race those of the libraries, and could not choose the exit status. {@code
   * sun.misc.Signal} is exported for this use, but javac warns wherever it is named.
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
      // The JVM keeps this signal (-Xrs), and ends the process as a crash would.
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

  /** Waits for the request. */
  public void await() {
    requested.join();
  }

  /**
   * Does something that blocks on a thread of its own, and waits for that or for the request.
   *
   * @return true if the work ended first; if it threw, that is the cause of what this throws
   */
  public boolean finishes(BackgroundTask.Work work) {
    CompletableFuture.anyOf(requested, BackgroundTask.run(work)).join();
    return !isRequested();
  }
}
