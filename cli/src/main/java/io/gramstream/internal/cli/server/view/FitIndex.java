package io.gramstream.internal.cli.server.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.family.Family;
import io.gramstream.internal.client.ClassAssembler;
import io.gramstream.internal.client.ClassTag;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.RecordFormatException;
import io.gramstream.schemas.Topics;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * An index of the newest fits: a {@link FitSummary} for each key, or for all the classes of a
 * multinomial fit. Coefficients stay on the topic, so its size does not depend on the models'
 * width. One thread writes, and any can read.
 */
public final class FitIndex implements TopicTailer.RecordListener {
  /** The sort orders. All but {@code KEY} are descending. */
  public enum SortOrder {
    KEY(fit -> 0),
    ROWS(FitSummary::rows),
    AGE(fit -> -fit.fittedAt()),
    ERROR(fit -> Double.isNaN(fit.forwardError()) ? Double.NEGATIVE_INFINITY : fit.forwardError());

    @SuppressWarnings("ImmutableEnumChecker") // It has no state.
    private final ToDoubleFunction<FitSummary> sortKey;

    SortOrder(ToDoubleFunction<FitSummary> sortKey) {
      this.sortKey = sortKey;
    }
  }

  private final ConcurrentNavigableMap<String, FitSummary> summaries =
      new ConcurrentSkipListMap<>();

  private record ClassSummary(ClassTag tag, FitSummary summary) {}

  private final ClassAssembler<ClassSummary> classes = new ClassAssembler<>(this::swap);

  FitIndex() {}

  public static List<String> groupFields(ModelConfig model) {
    return model.accumulation().groupTimeFold().groupBy();
  }

  public static List<String> targets(ModelConfig model) {
    return model.accumulation().rowSpec().formula().targetNames();
  }

  public static boolean isMultinomial(ModelConfig model) {
    return model.accumulation().rowSpec().family() == Family.MULTINOMIAL;
  }

  @Override
  public void accept(ConsumerRecord<byte[], byte[]> record) {
    if (record.key() == null) {
      return;
    }
    String key = new String(record.key(), UTF_8);
    FitSummary known = summaries.get(key);
    // A key moves to another partition when the topic gains some, and its old records stay behind.
    if (known != null
        && known.partition() != record.partition()
        && known.timestamp() > record.timestamp()) {
      return;
    }
    if (record.value() == null) {
      summaries.remove(key);
      classes.remove(key, record.partition(), record.timestamp());
      return;
    }
    CoefficientsRecord fit = Records.readCoefficients(record.value(), record.headers());
    FitSummary summary = FitSummary.of(key, record, fit);
    ClassTag tag = tag(fit);
    if (tag == null) {
      summaries.put(key, summary);
    } else {
      classes.put(key, record.partition(), record.timestamp(), tag, new ClassSummary(tag, summary));
    }
  }

  @Override
  public boolean hasSettled() {
    return classes.hasSettled();
  }

  private static @Nullable ClassTag tag(CoefficientsRecord fit) {
    try {
      return ClassTag.of(fit);
    } catch (IllegalArgumentException e) {
      throw new RecordFormatException(String.valueOf(e.getMessage()), e);
    }
  }

  private void swap(String key, List<ClassSummary> fit) {
    if (fit.isEmpty()) {
      summaries.remove(key);
      return;
    }
    Map<String, FitSummary> byClass = new LinkedHashMap<>();
    fit.forEach(each -> byClass.put(each.tag().level(), each.summary()));
    summaries.put(key, fit.get(0).summary().whole(key, fit.get(0).tag().target(), byClass));
  }

  public @Nullable FitSummary find(ModelConfig model, List<String> group, String target) {
    String key = Topics.key(model.name(), group, target);
    FitSummary fit = summaries.get(isMultinomial(model) ? ClassAssembler.fitKey(key) : key);
    return fit != null && suits(model).test(fit) ? fit : null;
  }

  /** The model's fits, by key. */
  public List<FitSummary> of(ModelConfig model) {
    return named(model).filter(suits(model)).toList();
  }

  /** The fits that match every word of the query. Ties are ordered by key. */
  public List<FitSummary> search(ModelConfig model, String query, SortOrder order) {
    List<String> words = Pattern.compile("\\s+").splitAsStream(query).distinct().toList();
    return of(model).stream()
        .filter(fit -> words.stream().allMatch(fit::matches))
        .sorted(Comparator.comparingDouble(order.sortKey).reversed())
        .toList();
  }

  public ModelTotals totals(ModelConfig model) {
    return ModelTotals.of(
        model,
        of(model),
        named(model).filter(fit -> fit.pin() != null).toList(),
        System.currentTimeMillis());
  }

  private Stream<FitSummary> named(ModelConfig model) {
    String prefix = Topics.key(model.name(), List.of(), "");
    return summaries.subMap(prefix, prefix + Character.MAX_VALUE).values().stream();
  }

  /** The topic can have fits of another definition under the model's name. */
  private static Predicate<FitSummary> suits(ModelConfig model) {
    Set<String> targets = Set.copyOf(targets(model));
    Set<String> fields = Set.copyOf(groupFields(model));
    return fit ->
        targets.contains(fit.target())
            && fit.classes().isEmpty() != isMultinomial(model)
            && fit.fields().keySet().equals(fields);
  }
}
