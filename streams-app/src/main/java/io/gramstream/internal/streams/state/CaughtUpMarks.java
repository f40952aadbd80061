package io.gramstream.internal.streams.state;

import io.gramstream.internal.schemas.CaughtUp;
import io.gramstream.internal.schemas.LifecycleCodecs;
import io.gramstream.schemas.Topics;
import java.util.List;
import org.apache.kafka.streams.state.KeyValueStore;

/** Which generations, or joins, have caught up in one task, under a prefix of its store. */
public record CaughtUpMarks(KeyValueStore<String, byte[]> store, String prefix) {
  public static CaughtUpMarks ofModels(KeyValueStore<String, byte[]> store) {
    return new CaughtUpMarks(store, "caught-up/");
  }

  public static CaughtUpMarks ofJoins(KeyValueStore<String, byte[]> store) {
    return new CaughtUpMarks(store, "join-caught-up/");
  }

  /** Whether it has caught up with its topic as of this revision. With 0, it was never behind. */
  public boolean has(String id, long since) {
    byte[] stored = since == 0 ? null : store.get(key(id));
    return since == 0
        || (stored != null && LifecycleCodecs.CAUGHT_UP.read(stored).getSince() >= since);
  }

  public void add(String id, long since) {
    store.put(key(id), LifecycleCodecs.CAUGHT_UP.write(new CaughtUp(since)));
  }

  public String key(String id) {
    return prefix + Topics.key(id, List.of(), "");
  }
}
