package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.algorithm.glm.CoxInfluence;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.kernel.Vectors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The expansion of a Cox row's {@link CoxInfluence}, against the risk sets of the sample and the
 * retained rows. It has a square in the row's differences from the risk sets that it is exposed in,
 * and for an event, a nearly flat one in those from the event's own. Risk sets change, so the notes
 * are the squares themselves.
 */
final class CoxExpansion implements Expansion {
  /** An event's term is linear, which a square can only approach. */
  private static final double EVENT_CURVATURE = 1e-3;

  // The second and third parts of a note's key. A feature's has its term and its own parts instead.
  private static final String EXPOSURE = "exposure";
  private static final String EVENT = "event";
  private static final String CONSTANT = "constant";
  private static final String CURVATURE = "curvature";
  private static final String RESPONSE = "response";

  private final Formula formula;
  private final Map<FeatureKey, Integer> densePositions = new HashMap<>();
  private final Map<FeatureKey, FeatureKey> featureOfNote = new HashMap<>();

  CoxExpansion(Formula formula) {
    this.formula = formula;
    formula.denseColumns().forEach(column -> densePositions.put(column, 1 + densePositions.size()));
  }

  @Override
  public Consumer<Row> annotator(
      String anchor, List<FittedTarget> point, GlmLayout layout, GlmData data) {
    double[] coefficients = layout.coefficients(point.get(0));
    CoxInfluence influences = new CoxInfluence(data, coefficients);
    List<FeatureKey> exposureKeys = noteKeys(anchor, EXPOSURE, layout);
    List<FeatureKey> eventKeys = noteKeys(anchor, EVENT, layout);
    int[] next = {0};
    return row -> {
      CoxInfluence.OfRow influence = influences.of(next[0]++);
      double[] x = layout.columns().stream().mapToDouble(column -> valueOf(row, column)).toArray();
      double constant = influence.deviance() - influence.expected();
      if (influence.expected() > 0) {
        addNotes(
            row, exposureKeys, x, influence.exposureMean(), coefficients, -1, influence.expected());
      }
      if (influence.eventMean().length > 0) {
        addNotes(
            row,
            eventKeys,
            x,
            influence.eventMean(),
            coefficients,
            1 / EVENT_CURVATURE,
            EVENT_CURVATURE);
        constant -= 1 / EVENT_CURVATURE;
      }
      row.sparse().add(Expansion.note(anchor, CONSTANT), constant);
    };
  }

  @Override
  public double expand(Row row, String anchor, QuadraticCells into) {
    into.addConstant(row, row.valueOf(Expansion.note(anchor, CONSTANT)));
    double expected = addSquare(row, anchor, EXPOSURE, into);
    return (expected + Math.signum(addSquare(row, anchor, EVENT, into))) / 2;
  }

  /** The keys of a square's notes: its curvature, its response, and then each feature. */
  private static List<FeatureKey> noteKeys(String anchor, String square, GlmLayout layout) {
    Stream<List<String>> features =
        layout.columns().stream()
            .map(
                column ->
                    Stream.concat(
                            Stream.of(Integer.toString(column.term())), column.parts().stream())
                        .toList());
    return Stream.concat(Stream.of(List.of(CURVATURE), List.of(RESPONSE)), features)
        .map(
            rest ->
                Expansion.note(
                    Stream.concat(Stream.of(anchor, square), rest.stream()).toArray(String[]::new)))
        .toList();
  }

  private static void addNotes(
      Row row,
      List<FeatureKey> keys,
      double[] x,
      double[] mean,
      double[] coefficients,
      double residual,
      double curvature) {
    double[] differences = x.clone();
    Vectors.axpy(-1, mean, differences);
    row.sparse().add(keys.get(0), curvature);
    row.sparse()
        .add(keys.get(1), Vectors.dot(differences, 0, coefficients, 0, x.length) + residual);
    for (int j = 0; j < x.length; j++) {
      row.sparse().add(keys.get(2 + j), differences[j]);
    }
  }

  /** Adds a square if the row has its notes, which lie together. Returns its curvature, or 0. */
  private double addSquare(Row row, String anchor, String square, QuadraticCells into) {
    KeyedValues<FeatureKey> entries = row.sparse();
    int[] notes =
        IntStream.range(0, entries.size())
            .filter(
                e ->
                    Expansion.isNote(entries.key(e), anchor)
                        && entries.key(e).parts().get(1).equals(square))
            .toArray();
    if (notes.length == 0) {
      return 0;
    }
    Row features = new Row(new double[formula.denseWidth()]);
    for (int e = notes[0] + 2; e < notes[0] + notes.length; e++) {
      FeatureKey feature = featureOfNote.computeIfAbsent(entries.key(e), CoxExpansion::feature);
      Integer position = densePositions.get(feature);
      if (position == null) {
        features.sparse().add(feature, entries.value(e));
      } else {
        features.dense()[position] = entries.value(e);
      }
    }
    into.addSquare(row, List.of(), features, entries.value(notes[1]), entries.value(notes[0]));
    return entries.value(notes[0]);
  }

  private static FeatureKey feature(FeatureKey note) {
    List<String> parts = note.parts();
    return new FeatureKey(
        Integer.parseInt(parts.get(2)), List.copyOf(parts.subList(3, parts.size())));
  }

  private double valueOf(Row row, FeatureKey column) {
    Integer position = densePositions.get(column);
    return position == null ? row.valueOf(column) : row.dense()[position];
  }
}
