package io.gramstream.internal.streams.stage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.internal.schemas.TaskProgress;
import java.util.Arrays;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * The records by which a change of models is followed. A poll on each partition of the commands
 * topic wakes its task, which tells every merge task how far it is. Those answer on the replies
 * topic. Nothing of this is stored: polls are repeated until the revision is settled.
 */
public final class ProgressRecords {
  /** The key of a poll, whose value is a revision's number, and of its answers. */
  public static final String KEY = "#progress";

  /** The header with a {@link TaskProgress}. */
  public static final String HEADER = "gramstream.progress";

  private ProgressRecords() {}

  /** The revision that a record of the commands topic polls for; -1 if it is no poll. */
  public static long polledRevision(Record<byte[], byte[]> command) {
    if (!Arrays.equals(command.key(), KEY.getBytes(UTF_8)) || command.value() == null) {
      return -1;
    }
    String text = new String(command.value(), UTF_8);
    return text.matches("[0-9]{1,18}") ? Long.parseLong(text) : -1;
  }

  /** Sends a task's progress to each of so many merge tasks. */
  public static void send(
      ProcessorContext<byte[], RoutedValue> context,
      TaskProgress progress,
      int receivers,
      long now) {
    byte[] value = LifecycleCodecs.PROGRESS.write(progress);
    for (int receiver = 0; receiver < receivers; receiver++) {
      context.forward(CountsRecords.carrier(HEADER, value, receiver, now));
    }
  }

  public static @Nullable TaskProgress attached(Headers headers) {
    Header header = headers.lastHeader(HEADER);
    return header == null ? null : LifecycleCodecs.PROGRESS.read(header.value());
  }
}
