package io.gramstream.internal.streams.merge;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The threads that fit, and the statistics that they keep at hand, for all tasks of an instance.
 */
public final class FitExecutor implements AutoCloseable {
  /** A resident belongs to one run of one task: another run may have rolled its store back. */
  private record Key(Object owner, String group) {}

  private final ExecutorService pool;
  private final Cache<Key, CachedGroupState> residents =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(Runtime.getRuntime().maxMemory() / 5 / 1024)
          .weigher((Key key, CachedGroupState resident) -> (int) (resident.heapBytes() / 1024 + 1))
          .build();

  /** A thread for each core, and two at least, so that one slow fit holds up no other. */
  public FitExecutor() {
    this(pool(Math.max(2, Runtime.getRuntime().availableProcessors())));
  }

  /** Workers that own this pool. */
  public FitExecutor(ExecutorService pool) {
    this.pool = pool;
  }

  Future<?> submit(FitTask job) {
    return pool.submit(job);
  }

  /** Takes a group's resident out, so that one job alone has it. */
  @Nullable CachedGroupState take(Object owner, String group) {
    return residents.asMap().remove(new Key(owner, group));
  }

  void keep(Object owner, String group, CachedGroupState resident) {
    residents.put(new Key(owner, group), resident);
  }

  void forget(Object owner) {
    residents.asMap().keySet().removeIf(key -> key.owner().equals(owner));
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

  private static ExecutorService pool(int threads) {
    AtomicInteger count = new AtomicInteger();
    return Executors.newFixedThreadPool(
        threads,
        work -> {
          Thread thread = new Thread(work, "gramstream-fit-" + count.incrementAndGet());
          thread.setDaemon(true);
          return thread;
        });
  }
}
