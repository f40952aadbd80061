package io.gramstream.internal.cli.server.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.Topics;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * An index of the newest fits: a {@link FitSummary} for each key. Coefficients stay on the topic,
 * so its size does not depend on the models' width. One thread writes, and any can read.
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

  /**
   * Totals over the fits of a model.
   *
   * @param fittedAt of the newest
   * @param forwardError their mean, weighted by the rows scored; NaN if none has one
   */
  public record ModelTotals(int fits, long rows, @Nullable Long fittedAt, double forwardError) {}

  private final Map<String, ModelConfig> models = new HashMap<>();
  private final ConcurrentNavigableMap<String, FitSummary> summaries =
      new ConcurrentSkipListMap<>();

  FitIndex(ModelFile file) {
    file.models().forEach(model -> models.put(model.name(), model));
  }

  public static List<String> groupFields(ModelConfig model) {
    return model.accumulation().groupTimeFold().groupBy();
  }

  public static List<String> targets(ModelConfig model) {
    return model.accumulation().rowSpec().formula().targetNames();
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
      return;
    }
    CoefficientsRecord fit = Records.readCoefficients(record.value(), record.headers());
    ModelConfig model = models.get(fit.getModel());
    if (model == null
        || !targets(model).contains(fit.getTarget())
        || !fit.getGroup().keySet().equals(Set.copyOf(groupFields(model)))) {
      return;
    }
    summaries.put(
        key,
        new FitSummary(
            key,
            List.copyOf(groupFields(model).stream().map(fit.getGroup()::get).toList()),
            fit.getTarget().intern(),
            fit.getVersion(),
            fit.getRows(),
            Objects.requireNonNullElse(fit.getFittedAt(), record.timestamp()),
            Objects.requireNonNullElse(fit.getForwardError(), Double.NaN),
            Objects.requireNonNullElse(fit.getForwardRows(), 0L),
            record.partition(),
            record.offset(),
            record.timestamp()));
  }

  public @Nullable FitSummary find(ModelConfig model, List<String> group, String target) {
    return summaries.get(Topics.key(model.name(), group, target));
  }

  /** The model's fits, by key. */
  public Collection<FitSummary> of(ModelConfig model) {
    String prefix = Topics.key(model.name(), List.of(), "");
    return summaries.subMap(prefix, prefix + Character.MAX_VALUE).values();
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
    String firstTarget = targets(model).get(0);
    int fits = 0;
    long rows = 0;
    long newest = Long.MIN_VALUE;
    double errors = 0;
    long scored = 0;
    for (FitSummary fit : of(model)) {
      fits++;
      rows += fit.target().equals(firstTarget) ? fit.rows() : 0;
      newest = Math.max(newest, fit.fittedAt());
      if (!Double.isNaN(fit.forwardError())) {
        errors += fit.forwardError() * fit.forwardRows();
        scored += fit.forwardRows();
      }
    }
    return new ModelTotals(fits, rows, fits == 0 ? null : newest, errors / scored);
  }
}
