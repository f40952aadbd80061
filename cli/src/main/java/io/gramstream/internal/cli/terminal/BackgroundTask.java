package io.gramstream.internal.cli.terminal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Runs work that blocks, so that a command's own thread stays free to stop. */
public final class BackgroundTask {
  /** Work that may wait. */
  @FunctionalInterface
  public interface Work {
    void run() throws InterruptedException;
  }

  private BackgroundTask() {}

  /** Starts the work on a thread of its own, which does not keep the process alive. */
  public static CompletableFuture<Void> run(Work work) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            work.run();
          } catch (InterruptedException e) {
            throw new CompletionException(e);
          }
        },
        task -> {
          Thread thread = new Thread(task, "gramstream-background");
          thread.setDaemon(true);
          thread.start();
        });
  }
}
