package io.gramstream.internal.cli.server;

import io.javalin.http.Context;
import io.javalin.http.TooManyRequestsResponse;
import java.time.Duration;
import java.util.concurrent.Semaphore;

/** Limits the HTTP requests of one kind that go on to the service through its commands topic. */
final class RequestLimiter {
  /** How long the service may show no progress with one. */
  static final Duration TIMEOUT = Duration.ofMinutes(1);

  private static final int BURST = 10;
  private static final Duration REFILL_PERIOD = Duration.ofSeconds(2);
  private static final int MAX_CONCURRENT = 4;

  private final String kind;
  private final TokenBucket rateLimit = new TokenBucket(BURST, REFILL_PERIOD, System::nanoTime);
  private final Semaphore running = new Semaphore(MAX_CONCURRENT);

  /** The kind is a plural, for the message. */
  RequestLimiter(String kind) {
    this.kind = kind;
  }

  /** Does the work, or answers 429. */
  void run(Context http, Runnable work) {
    if (!rateLimit.tryAcquire() || !running.tryAcquire()) {
      http.header("Retry-After", String.valueOf(REFILL_PERIOD.toSeconds()));
      throw new TooManyRequestsResponse("too many " + kind + "; try again in a moment");
    }
    try {
      work.run();
    } finally {
      running.release();
    }
  }
}
