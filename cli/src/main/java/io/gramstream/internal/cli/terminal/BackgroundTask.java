package io.gramstream.internal.cli.terminal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Runs blocking work in the background, so that a command's thread can react to a stop signal. */
public final class BackgroundTask {
  /** Work that may block. */
  @FunctionalInterface
  public interface Work {
    void run() throws InterruptedException;
  }

  private BackgroundTask() {}

  /** Starts the work on a new daemon thread. */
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
