package io.gramstream.internal.cli.statistics;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.AggregationSpec;
import io.gramstream.internal.aggregate.DecayAndWindow;
import io.gramstream.internal.aggregate.GaussianStatistics;
import io.gramstream.internal.aggregate.MomentsCell;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.AccumulationKeys;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.moments.Moments;
import io.gramstream.moments.MomentsState;
import io.gramstream.streams.errors.ModelException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes sufficient statistics as JSON, exact to the last bit, and never as rows. */
public final class StatisticsWriter {
  static final String FORMAT = "gramstream-statistics";

  /** Version 2 adds {@code effective_n}. */
  static final int VERSION = 2;

  private final JsonGenerator out;
  private final boolean weighted;

  private StatisticsWriter(JsonGenerator out, boolean weighted) {
    this.out = out;
    this.weighted = weighted;
  }

  /**
   * Checks that the statistics can be written.
   *
   * @throws io.gramstream.internal.aggregate.StateLimitException if rows were kept because they are
   *     too wide for a matrix
   */
  public static void check(ModelStatistics model) {
    for (GroupAggregate group : model.groups()) {
      AggregationSpec spec = group.statistics().spec();
      ((GaussianStatistics) group.statistics())
          .cells()
          .forEach(cell -> spec.requireGramWidth(cell.moments().width()));
    }
  }

  /** Throws {@link ModelException} for a family that has no finite sufficient statistics. */
  public static void requireGaussian(ModelConfig model) {
    Family family = model.accumulation().rowSpec().family();
    if (family != Family.GAUSSIAN) {
      throw new ModelException(
          model.name() + ": no statistics can stand for the rows of a " + family + " model");
    }
  }

  public static void write(List<ModelStatistics> models, OutputStream stream) throws IOException {
    try (JsonGenerator out = JsonFile.JSON.createGenerator(stream)) {
      out.setCodec(new ObjectMapper().disable(SerializationFeature.FLUSH_AFTER_WRITE_VALUE));
      out.writeStartObject();
      out.writeStringField("format", FORMAT);
      // Release 0.1.0 can read statistics that do not need the new key.
      boolean weighted = models.stream().anyMatch(StatisticsWriter::isWeighted);
      out.writeNumberField("version", weighted ? VERSION : 1);
      out.writeArrayFieldStart("models");
      for (ModelStatistics model : models) {
        new StatisticsWriter(out, isWeighted(model)).model(model);
      }
      out.writeEndArray();
      out.writeEndObject();
      out.writeRaw('\n');
    }
  }

  /** The names of a cell's columns: the targets, the dense features, then the sparse ones. */
  static List<String> names(Formula formula, List<FeatureKey> sparse) {
    List<FeatureKey> features = new ArrayList<>(formula.denseColumns());
    features.addAll(sparse);
    List<String> names = new ArrayList<>(formula.targetNames());
    names.addAll(formula.columnNames(features));
    return names;
  }

  private static boolean isWeighted(ModelStatistics statistics) {
    AccumulationKeys keys = statistics.model().accumulation();
    return keys.rowSpec().weight() != null || keys.decayAndWindow().halfLife() > 0;
  }

  private void model(ModelStatistics statistics) throws IOException {
    Map<String, Object> fit = new LinkedHashMap<>(statistics.model().fit().toMap());
    fit.remove("updates"); // It says whether to keep rows, and there will be none.
    Map<String, Object> keys = new LinkedHashMap<>(Map.of("name", statistics.model().name()));
    keys.putAll(statistics.model().accumulation().toSavedKeys());
    if (statistics.model().limits().minRows() > 1) {
      keys.put("min_rows", statistics.model().limits().minRows());
    }
    keys.put("fit", fit);
    out.writeStartObject();
    out.writePOJOField("model", keys);
    out.writeArrayFieldStart("groups");
    for (GroupAggregate group : statistics.groups()) {
      group(group.group(), (GaussianStatistics) group.statistics());
    }
    out.writeEndArray();
    out.writeEndObject();
  }

  private void group(List<String> values, GaussianStatistics statistics) throws IOException {
    out.writeStartObject();
    out.writePOJOField("group", values);
    if (!statistics.spec().decayAndWindow().equals(DecayAndWindow.NONE)) {
      out.writePOJOField("newest", statistics.newest());
    }
    out.writeArrayFieldStart("cells");
    for (MomentsCell cell : statistics.cells()) {
      cell(cell, statistics.spec());
    }
    out.writeEndArray();
    out.writeEndObject();
  }

  private void cell(MomentsCell cell, AggregationSpec spec) throws IOException {
    // Copied, since the fit that follows may need the rows that the cell still buffers.
    Moments moments = cell.moments().holdsRows() ? cell.moments().copy() : cell.moments();
    moments.settle();
    MomentsState state = moments.state();
    out.writeStartObject();
    out.writePOJOField("fold", cell.fold() + 1);
    if (!spec.decayAndWindow().equals(DecayAndWindow.NONE)) {
      out.writePOJOField("bucket", cell.bucket());
      out.writePOJOField("epoch", cell.epoch());
    }
    out.writePOJOField("n", state.count());
    out.writePOJOField("weight", state.foldedWeight());
    if (weighted) {
      out.writePOJOField("effective_n", moments.effectiveCount().rows());
    }
    out.writePOJOField("columns", names(spec.formula(), cell.columns()));
    out.writeArrayFieldStart("levels");
    for (FeatureKey column : cell.columns()) {
      out.writeStartObject();
      out.writePOJOField("term", column.term());
      out.writePOJOField("parts", column.parts());
      out.writeEndObject();
    }
    out.writeEndArray();
    out.writePOJOField("means", state.means());
    out.writePOJOField("mean_remainders", state.meanRemainders());
    out.writePOJOField("comoments", state.comoments());
    out.writeEndObject();
  }
}
