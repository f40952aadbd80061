package io.gramstream.client;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.schemas.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.avro.generic.IndexedRecord;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.jspecify.annotations.Nullable;

/**
 * Follows one model, and predicts with its newest fits.
 *
 * <pre>{@code
 * try (Subscription demand =
 *     Subscription.builder("localhost:9092", "gramstream", "demand").start()) {
 *   demand.awaitCaughtUp(Duration.ofSeconds(30));
 *   double units = demand.predict(Map.of("price", 2.5, "traffic", 300, "weekday", "Sat"));
 * }
 * }</pre>
 *
 * <p>Thread-safe. Predicting takes no lock and never waits for Kafka: while the broker is away, and
 * after {@link #close}, the last fits stay in use. The classes of a multinomial fit count as one
 * fit, here and in callbacks, and are all replaced at once.
 */
public final class Subscription implements AutoCloseable {
  private final String model;
  private final FitTable table = new FitTable();
  private final SubscriptionConsumer consumer;
  private final Thread thread;

  private Subscription(Builder builder) {
    model = builder.model;
    consumer =
        new SubscriptionConsumer(
            builder.properties,
            new Topics(builder.application).coefficients(),
            model,
            table,
            List.copyOf(builder.updates),
            List.copyOf(builder.removals));
    thread = new Thread(consumer, "gramstream-subscription-" + model);
    thread.setDaemon(true);
  }

  /**
   * Describes a subscription.
   *
   * @param bootstrapServers Kafka's {@code host:port}, or several with commas between
   * @param application the model file's {@code application}, by default {@code gramstream}
   * @param model the model's name
   */
  public static Builder builder(String bootstrapServers, String application, String model) {
    return new Builder(bootstrapServers, application, model);
  }

  /**
   * Waits until it has read all that was published before it connected. The model may have no fit
   * even then.
   *
   * @throws TimeoutException with the reason, if that takes longer. The subscription keeps trying
   * @throws IllegalStateException if it was closed first
   */
  public void awaitCaughtUp(Duration limit) throws InterruptedException, TimeoutException {
    if (!consumer.await(limit)) {
      throw new TimeoutException(notCaughtUpMessage());
    }
    if (!isCaughtUp()) {
      throw new IllegalStateException("the subscription to " + quote(model) + " is closed");
    }
  }

  /**
   * Whether it has caught up once. Until then it has no fits, so it never serves an outdated one.
   */
  public boolean isCaughtUp() {
    return consumer.isCaughtUp();
  }

  /**
   * The expected target, by the newest fit of the event's group.
   *
   * @throws PredictionException if there is no such fit, or a value is missing or bad
   * @throws IllegalArgumentException if the model has several targets
   * @throws IllegalStateException if it is multinomial
   */
  public double predict(Map<String, ?> event) {
    return find(event, null).predict(event);
  }

  /**
   * The expected target, by the newest fit of the event's group.
   *
   * @throws PredictionException if there is no such fit, or a value is missing or bad
   * @throws IllegalArgumentException if the model has several targets
   * @throws IllegalStateException if it is multinomial
   */
  public double predict(IndexedRecord event) {
    return find(event, null).predict(event);
  }

  /**
   * Each class's probability, by the newest fit of the event's group.
   *
   * @throws PredictionException if there is no such fit, or a value is missing or bad
   * @throws IllegalStateException unless the model is multinomial
   */
  public Map<String, Double> probabilities(Map<String, ?> event) {
    return find(event, null).probabilities(event);
  }

  /**
   * Each class's probability, by the newest fit of the event's group.
   *
   * @throws PredictionException if there is no such fit, or a value is missing or bad
   * @throws IllegalStateException unless the model is multinomial
   */
  public Map<String, Double> probabilities(IndexedRecord event) {
    return find(event, null).probabilities(event);
  }

  /**
   * The likeliest class, by the newest fit of the event's group.
   *
   * @throws PredictionException if there is no such fit, or a value is missing or bad
   * @throws IllegalStateException unless the model is multinomial
   */
  public String predictClass(Map<String, ?> event) {
    return find(event, null).predictClass(event);
  }

  /**
   * The likeliest class, by the newest fit of the event's group.
   *
   * @throws PredictionException if there is no such fit, or a value is missing or bad
   * @throws IllegalStateException unless the model is multinomial
   */
  public String predictClass(IndexedRecord event) {
    return find(event, null).predictClass(event);
  }

  /**
   * The newest fit of the event's group, which also gives the link and the version. Of the event it
   * reads only the {@code group_by} fields.
   *
   * @throws PredictionException if there is none, or one of those fields is missing or bad
   * @throws IllegalArgumentException if the model has several targets
   */
  public FittedModel fitFor(Map<String, ?> event) {
    return find(event, null);
  }

  /**
   * The newest fit of the event's group, which also gives the link and the version. Of the event it
   * reads only the {@code group_by} fields.
   *
   * @throws PredictionException if there is none, or one of those fields is missing or bad
   * @throws IllegalArgumentException if the model has several targets
   */
  public FittedModel fitFor(IndexedRecord event) {
    return find(event, null);
  }

  /**
   * The newest fit of the event's group, for one of the model's targets. That can be one class of a
   * multinomial model, such as {@code species=Adelie}.
   *
   * @throws PredictionException if there is none, or a {@code group_by} field is missing or bad
   * @throws IllegalArgumentException if the model has no such target
   */
  public FittedModel fitFor(Map<String, ?> event, String target) {
    return find(event, Objects.requireNonNull(target, "target"));
  }

  /**
   * The newest fit of the event's group, for one of the model's targets. That can be one class of a
   * multinomial model, such as {@code species=Adelie}.
   *
   * @throws PredictionException if there is none, or a {@code group_by} field is missing or bad
   * @throws IllegalArgumentException if the model has no such target
   */
  public FittedModel fitFor(IndexedRecord event, String target) {
    return find(event, Objects.requireNonNull(target, "target"));
  }

  /** The newest fit of each group and target, in no particular order. */
  public List<FittedModel> fits() {
    return isCaughtUp() ? table.all() : List.of();
  }

  /** The age of the newest fit of any group; empty if there is none. */
  public Optional<Duration> age() {
    return isCaughtUp() ? table.newest().flatMap(FittedModel::age) : Optional.empty();
  }

  /** Stops following the model, and waits for a callback that is running on another thread. */
  @Override
  public void close() {
    consumer.stop();
    try {
      if (!thread.equals(Thread.currentThread())) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private FittedModel find(Object event, @Nullable String target) {
    Objects.requireNonNull(event, "event");
    if (!isCaughtUp()) {
      throw new PredictionException(PredictionException.Reason.NO_FIT, notCaughtUpMessage());
    }
    GroupIndex groups = table.current();
    if (groups == null) {
      throw new PredictionException(
          PredictionException.Reason.NO_FIT, "the model " + quote(model) + " has no published fit");
    }
    return groups.find(event, target);
  }

  private String notCaughtUpMessage() {
    return "the subscription to " + quote(model) + " has not caught up: " + consumer.state();
  }

  /** The settings of a subscription. Not thread-safe. */
  public static final class Builder {
    private final String application;
    private final String model;
    private final Map<String, Object> properties = new HashMap<>();
    private final List<Consumer<FittedModel>> updates = new ArrayList<>();
    private final List<Consumer<FittedModel>> removals = new ArrayList<>();

    private Builder(String bootstrapServers, String application, String model) {
      this.application = requireNonBlank(application, "application");
      this.model = requireNonBlank(model, "model");
      properties.put(
          ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
          requireNonBlank(bootstrapServers, "bootstrapServers"));
    }

    /**
     * Adds properties of Kafka's consumer, such as those of TLS and SASL, from a map or a {@code
     * Properties}. Those of groups, commits, isolation and deserializers have no effect.
     */
    public Builder properties(Map<?, ?> more) {
      more.forEach((key, value) -> properties.put(key.toString(), value));
      return this;
    }

    /**
     * Adds a callback for each fit that is current on catching up, and for each later one, once it
     * is in use. Callbacks run one at a time on the subscription's thread, so a slow one delays
     * later fits. An exception from one is logged.
     */
    public Builder onUpdate(Consumer<FittedModel> callback) {
      updates.add(Objects.requireNonNull(callback, "callback"));
      return this;
    }

    /**
     * Adds a callback for each fit that is withdrawn after catching up, as when a group expires.
     */
    public Builder onRemoval(Consumer<FittedModel> callback) {
      removals.add(Objects.requireNonNull(callback, "callback"));
      return this;
    }

    /**
     * Starts a subscription, and returns at once. It waits in the background for a broker or a
     * topic that is not there yet.
     *
     * @throws org.apache.kafka.common.KafkaException if Kafka refuses the properties, or no
     *     server's name resolves
     */
    public Subscription start() {
      Subscription subscription = new Subscription(this);
      subscription.thread.start();
      return subscription;
    }

    private static String requireNonBlank(String value, String what) {
      if (Objects.requireNonNull(value, what).isBlank()) {
        throw new IllegalArgumentException(what + " is empty");
      }
      return value;
    }
  }
}
