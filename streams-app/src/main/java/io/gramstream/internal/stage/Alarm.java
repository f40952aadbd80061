package io.gramstream.internal.stage;

import java.time.Duration;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.Punctuator;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * A punctuator that runs once for each time it is set. Streams commits after every punctuation, so
 * a standing one would have an idle service write transactions all day.
 */
public final class Alarm {
  /** Streams holds a cancelled punctuation until its time, so none is set far ahead. */
  private static final long LONGEST_WAIT = 5000;

  private final ProcessingContext context;
  private final Punctuator action;
  private @Nullable Cancellable scheduled;
  private long scheduledFor = Long.MAX_VALUE;

  /** The action may run early, and sets the alarm again if work is left. */
  public Alarm(ProcessingContext context, Punctuator action) {
    this.context = context;
    this.action = action;
  }

  /** Makes the action run no later than this time; {@code Long.MAX_VALUE} asks for nothing. */
  public void setBy(long time, long now) {
    if (time < scheduledFor) {
      cancel();
      long wait = Math.max(1, Math.min(time - now, LONGEST_WAIT));
      scheduled =
          context.schedule(Duration.ofMillis(wait), PunctuationType.WALL_CLOCK_TIME, this::ring);
      scheduledFor = time;
    }
  }

  private void ring(long now) {
    cancel();
    action.punctuate(now);
  }

  /** Streams keeps the punctuations of a task that it revives, so a closed stage must call this. */
  public void cancel() {
    if (scheduled != null) {
      scheduled.cancel();
    }
    scheduled = null;
    scheduledFor = Long.MAX_VALUE;
  }
}
