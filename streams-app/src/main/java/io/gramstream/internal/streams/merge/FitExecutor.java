package io.gramstream.internal.streams.merge;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The worker threads of an instance, and their cache of decoded statistics. */
public final class FitExecutor implements AutoCloseable {
  /**
   * An entry belongs to one run of one Streams task: another run may have rolled its store back.
   */
  private record CacheKey(Object owner, String group) {}

  private final ExecutorService pool;
  private final Cache<CacheKey, CachedGroupState> cache =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(Runtime.getRuntime().maxMemory() / 5 / 1024)
          .weigher((CacheKey key, CachedGroupState cached) -> (int) (cached.heapBytes() / 1024 + 1))
          .build();

  /** A thread for each core, and at least two, so that one slow fit blocks no other. */
  public FitExecutor() {
    this(pool(Math.max(2, Runtime.getRuntime().availableProcessors())));
  }

  /** Takes ownership of the pool. */
  public FitExecutor(ExecutorService pool) {
    this.pool = pool;
  }

  Future<?> submit(FitTask task) {
    return pool.submit(task);
  }

  /** Removes a group's entry and returns it, so that only one task has it. */
  @Nullable CachedGroupState takeCached(Object owner, String group) {
    return cache.asMap().remove(new CacheKey(owner, group));
  }

  void cache(Object owner, String group, CachedGroupState cached) {
    cache.put(new CacheKey(owner, group), cached);
  }

  /** Evicts an owner's groups whose keys have this prefix. */
  void evictAll(Object owner, String prefix) {
    cache
        .asMap()
        .keySet()
        .removeIf(key -> key.owner().equals(owner) && key.group().startsWith(prefix));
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
