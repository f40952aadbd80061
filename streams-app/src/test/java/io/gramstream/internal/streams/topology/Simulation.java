package io.gramstream.internal.streams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.streams.merge.FitExecutor;
import io.gramstream.internal.streams.merge.Merger;
import io.gramstream.internal.streams.preaggregate.PreAggregator;
import io.gramstream.internal.streams.runtime.FailStopProducer;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
import io.gramstream.internal.streams.stage.OffsetGaps;
import io.gramstream.internal.streams.stage.Pacer;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.internal.streams.stage.Stage;
import io.gramstream.internal.streams.stage.StageServices;
import io.gramstream.internal.streams.stage.TopicLayout;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Two instances of one stream thread each, on topics with transactions. Whatever a thread's tasks
 * write, to their stores, offsets or output, lasts only if the thread's one transaction commits.
 * Failures are handled as Kafka Streams' TaskManager handles them.
 */
final class Simulation {
  static final int PARTITIONS = 2;

  /** What readers of committed records see. */
  final List<List<Record<byte[], byte[]>>> events = logs();

  final List<Record<?, RoutedValue>> output = new ArrayList<>();
  final HealthProblems problems = new HealthProblems();
  final List<StreamThread> threads = List.of(new StreamThread(), new StreamThread());
  final List<Task<?>> tasks = new ArrayList<>();

  /** The tasks that workers have begun. One ends in its own time, cancelled or not. */
  final List<Runnable> fitTasks = new ArrayList<>();

  long now = 1_700_000_000_000L;

  private final List<List<Record<String, byte[]>>> deltas = logs();

  /** A task of the application, on whichever thread has it. */
  final class Task<K> {
    private final String store;
    private final String topic;
    private final int partition;
    private final List<Record<K, byte[]>> input;
    private final BiFunction<ProcessorContext<K, RoutedValue>, StageServices, Stage<K>> start;
    private final List<Record<K, RoutedValue>> sent = new ArrayList<>();
    private Map<String, byte[]> changelog = Map.of();
    private int committedOffset;
    private int position;
    private boolean commitNeeded;
    private StreamThread thread;
    private TestTask<K, RoutedValue> running;

    Task(
        String store,
        String topic,
        int partition,
        List<Record<K, byte[]>> input,
        BiFunction<ProcessorContext<K, RoutedValue>, StageServices, Stage<K>> start) {
      this.store = store;
      this.topic = topic;
      this.partition = partition;
      this.input = input;
      this.start = start;
    }

    /** Processes up to so many records, and then what is due. */
    void run(int records) {
      thread.recovering(
          () -> {
            for (int i = 0; i < records && position < input.size(); i++) {
              running.process(topic, position, input.get(position));
              position++;
              send();
            }
            if (running.punctuate()) {
              send();
            }
          });
    }

    /**
     * Streams finds this task corrupted during a rebalance. It cannot commit the others then, and
     * they go on after it has aborted the transaction that they share.
     */
    void corrupt() {
      thread.abort();
      revive();
    }

    /** A rebalance takes the task from its thread after a commit, and gives it to this one. */
    void moveTo(StreamThread next) {
      if (thread != null) {
        thread.commit();
        running.close();
      }
      thread = next;
      position = committedOffset;
      running =
          new TestTask<>(
              store,
              partition,
              () -> now + next.clockSkew,
              c -> start.apply(c, next.services),
              changelog);
    }

    /** A rebalance revokes the task after a commit, and then gives it back. */
    void suspendAndResume() {
      thread.commit();
      running.crash();
    }

    /** The broker forgets the task's offset while it is closed. */
    void resetOffset() {
      thread.commit();
      committedOffset = 0;
      moveTo(thread);
    }

    /** Gives a pre-aggregation task a poll. One that a failure takes back is not read again. */
    void poll(long revision) {
      if (store.equals(PreAggregator.STORE)) {
        @SuppressWarnings("unchecked") // That stage's keys are bytes.
        Record<K, byte[]> poll = (Record<K, byte[]>) Changes.poll(revision);
        thread.recovering(
            () -> {
              running.process("gramstream.commands", 0, poll);
              send();
            });
      }
    }

    Set<String> committedKeys() {
      return changelog.keySet();
    }

    boolean isCaughtUp() {
      return committedOffset == input.size() && running.isIdle();
    }

    private void revive() {
      running.rollBack(changelog);
      position = committedOffset;
      commitNeeded = false;
    }

    private void send() {
      commitNeeded = true;
      thread.begin();
      sent.addAll(running.takeForwarded());
    }

    private void committed() {
      changelog = running.contents();
      committedOffset = position;
      commitNeeded = false;
      sent.forEach(Simulation.this::append);
      sent.clear();
    }
  }

  /** A thread, with its producer and its machine's clock. */
  final class StreamThread {
    /** Each instance reads the models in its own time. */
    final TestCluster cluster = new TestCluster(input -> events.get(input.partition()).size());

    long clockSkew;
    private final StageServices services =
        new StageServices(
            cluster, new OffsetGaps(), problems, new Pacer(() -> 0), name -> ModelMetrics.NONE);
    private MockProducer<byte[], byte[]> broker;
    private Producer<byte[], byte[]> producer;
    private boolean inTransaction;

    StreamThread() {
      newProducer();
    }

    void commit() {
      recovering(
          () -> {
            if (own().anyMatch(task -> task.commitNeeded)) {
              producer.flush();
              begin();
              producer.commitTransaction();
              inTransaction = false;
              own().forEach(Task::committed);
            }
          });
    }

    /** A commit that times out, whether or not the broker has carried it out. */
    void commitInVain(boolean reachesBroker) {
      if (!inTransaction) {
        return;
      }
      broker.commitTransactionException = new TimeoutException("no answer");
      if (reachesBroker) {
        own().forEach(Task::committed);
      }
      recovering(producer::commitTransaction);
    }

    /** The broker has ended the transaction, or the process is killed: all tasks start again. */
    void loseAll(boolean revived) {
      own().forEach(task -> task.sent.clear());
      newProducer();
      own().forEach(Task::revive);
      if (!revived) {
        own().forEach(task -> task.moveTo(this));
      }
    }

    private void begin() {
      if (!inTransaction) {
        producer.beginTransaction();
        inTransaction = true;
      }
    }

    private void abort() {
      if (inTransaction) {
        producer.abortTransaction();
        inTransaction = false;
        own().forEach(task -> task.sent.clear());
      }
    }

    private void recovering(Runnable step) {
      try {
        step.run();
      } catch (ProducerFencedException | TaskMigratedException e) {
        loseAll(false);
      }
    }

    private void newProducer() {
      broker = new MockProducer<>(true, null, new ByteArraySerializer(), new ByteArraySerializer());
      producer = new FailStopProducer(broker, Map::of, (open, bytes) -> {});
      producer.initTransactions();
      inTransaction = false;
    }

    private Stream<Task<?>> own() {
      return tasks.stream().filter(task -> task.thread == this);
    }
  }

  Simulation(ModelFile file) {
    TopicLayout layout = new TopicLayout(PARTITIONS, 8 << 20, 1000, false, true, true);
    for (StreamThread thread : threads) {
      thread.cluster.run(file);
      thread.cluster.logs = input -> events.get(input.partition());
      thread.cluster.partitions = PARTITIONS;
      thread.cluster.replayBatch = 40;
    }
    Topics topics = new Topics(file.application());
    FitEncoder encoder = new FitEncoder(OutputFormat.of(ModelFile.Output.AVRO), 8 << 20);
    FitExecutor executor = new FitExecutor(lateWorkers());
    for (int p = 0; p < PARTITIONS; p++) {
      tasks.add(
          new Task<>(
              PreAggregator.STORE,
              "in",
              p,
              events.get(p),
              (c, services) -> PreAggregator.start(c, topics, layout, services)));
      tasks.add(
          new Task<>(
              Merger.STORE,
              "deltas",
              p,
              deltas.get(p),
              (c, services) ->
                  new Merger(c, file.output(), PARTITIONS, encoder, executor, services)));
    }
    tasks.forEach(task -> task.moveTo(threads.get(0)));
  }

  /**
   * One random step, which has a fault at about seven in so many.
   *
   * @param write adds so many events
   */
  void step(Random random, int odds, IntConsumer write) {
    Task<?> task = tasks.get(random.nextInt(tasks.size()));
    StreamThread thread = threads.get(random.nextInt(threads.size()));
    switch (random.nextInt(odds)) {
      case 0, 1 -> thread.loseAll(random.nextBoolean());
      case 2 -> task.corrupt();
      case 3 -> thread.commitInVain(random.nextBoolean());
      case 4 -> task.moveTo(thread);
      case 5 -> task.suspendAndResume();
      case 6 -> task.resetOffset();
      default -> {}
    }
    switch (random.nextInt(10)) {
      // Now and then so many that the backlog takes a snapshot.
      case 0 -> write.accept(random.nextInt(40) == 0 ? 600 : 4);
      case 1, 2 -> thread.commit();
      case 3 -> {
        Collections.shuffle(fitTasks, random);
        work(random.nextInt(4));
      }
      default -> {
        now += random.nextInt(60);
        task.run(random.nextBoolean() ? random.nextInt(4) : 1000);
      }
    }
  }

  /** Runs without faults until every task is idle. */
  void settle() {
    int rounds = 0;
    do {
      assertThat(rounds++).as("rounds until all tasks are idle").isLessThan(100);
      now += 500;
      tasks.forEach(task -> task.run(Integer.MAX_VALUE));
      work(Integer.MAX_VALUE);
      threads.forEach(StreamThread::commit);
    } while (!tasks.stream().allMatch(Task::isCaughtUp));
  }

  private void work(int count) {
    for (int i = 0; i < count && !fitTasks.isEmpty(); i++) {
      fitTasks.remove(0).run();
    }
  }

  private void append(Record<?, RoutedValue> record) {
    if (record.value().route() == RoutedValue.Route.DELTA) {
      byte[] key = (byte[]) record.key();
      Record<String, byte[]> delta =
          record.withKey(new String(key, UTF_8)).withValue(record.value().value());
      new DeltaPartitioner()
          .partitions("deltas", delta.key(), delta.value(), PARTITIONS)
          .orElseThrow()
          .forEach(partition -> deltas.get(partition).add(delta));
    } else {
      output.add(record);
    }
  }

  private ExecutorService lateWorkers() {
    return new ThreadPoolExecutor(0, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()) {
      @Override
      public Future<?> submit(Runnable work) {
        FutureTask<?> future = new FutureTask<>(work, null);
        fitTasks.add(() -> (future.isCancelled() ? work : future).run());
        return future;
      }
    };
  }

  private static <T> List<List<T>> logs() {
    return Stream.<List<T>>generate(ArrayList::new).limit(PARTITIONS).toList();
  }
}
