package io.gramstream.internal.solver.algorithm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.solver.kernel.Interruption;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParallelFitsTest {
  private final AtomicInteger running = new AtomicInteger();

  @Test
  void keepsOrderAndStaysWithinTheCoresWhenNested() {
    AtomicInteger most = new AtomicInteger();
    List<List<Integer>> results =
        ParallelFits.map(
            8,
            64,
            outer ->
                ParallelFits.map(
                    8,
                    64,
                    inner -> {
                      most.accumulateAndGet(running.incrementAndGet(), Math::max);
                      LockSupport.parkNanos(200_000);
                      running.decrementAndGet();
                      return 8 * outer + inner;
                    }));
    assertThat(results.stream().flatMap(List::stream))
        .containsExactlyElementsOf(IntStream.range(0, 64).boxed().toList());
    assertThat(most.get()).isLessThanOrEqualTo(Runtime.getRuntime().availableProcessors());
  }

  @Test
  void throwsAFailureAsItIsAndStopsTheOtherTasks() {
    Thread caller = Thread.currentThread();
    RuntimeException failure = new IllegalStateException("failed");
    assertThatThrownBy(
            () ->
                ParallelFits.map(
                    4,
                    2,
                    k -> {
                      if (Thread.currentThread().equals(caller)) {
                        throw failure;
                      }
                      return untilInterrupted();
                    }))
        .isSameAs(failure);
    assertThat(running).hasValue(0);
  }

  @Test
  void cancelsEveryTaskWhenTheCallerIsInterrupted() {
    Thread caller = Thread.currentThread();
    assertThatThrownBy(
            () ->
                ParallelFits.map(
                    4,
                    2,
                    k -> {
                      caller.interrupt();
                      return untilInterrupted();
                    }))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(running).hasValue(0);
  }

  @Test
  void startsNoThreadForLittleWorkOrTooLittleHeap() {
    assertThat(ParallelFits.threadCount(1, 5000, 0)).isOne();
    assertThat(ParallelFits.threadCount(5, 10, 0)).isOne();
    assertThat(ParallelFits.threadCount(5, 5000, Long.MAX_VALUE)).isOne();
    assertThat(ParallelFits.threadCount(5, 5000, 0))
        .isEqualTo(Runtime.getRuntime().availableProcessors());
  }

  private int untilInterrupted() {
    running.incrementAndGet();
    try {
      while (true) {
        Interruption.check();
        LockSupport.park();
      }
    } finally {
      running.decrementAndGet();
    }
  }
}
