package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.Row;
import io.gramstream.internal.solver.algorithm.glm.CoxInfluence;
import io.gramstream.internal.solver.data.GlmData;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The expansion of a Cox row's {@link CoxInfluence}, against the risk sets of the sample and the
 * retained rows. It has a square in the row's differences from the risk sets that it is exposed in,
 * and for an event, a nearly flat one in those from the event's own. Risk sets change, so the notes
 * are the squares themselves.
 *
 * <p>A square's notes lie together: its curvature, its response, the dense features, and then the
 * sparse ones. Their keys have the anchor, the square, and for a feature its term and its own
 * parts.
 */
final class CoxExpansion implements Expansion {
  /** An event's term is linear, which a square can only approach. */
  private static final double EVENT_CURVATURE = 1e-3;

  private static final String EXPOSURE = "exposure";
  private static final String EVENT = "event";
  private static final String CONSTANT = "constant";

  private final int denseCount;
  private final Map<FeatureKey, FeatureKey> featureOfNote = new HashMap<>();

  CoxExpansion(Formula formula) {
    denseCount = formula.denseColumns().size();
  }

  @Override
  public Consumer<Row> annotator(
      String anchor, List<FittedTarget> point, GlmLayout layout, GlmData data) {
    double[] coefficients = layout.coefficients(point.get(0));
    CoxInfluence influences = new CoxInfluence(data, coefficients);
    List<FeatureKey> sparse = layout.sparse().stream().sorted().toList();
    int[] order = layout.featureOfColumn(sparse);
    Square exposure = new Square(noteKeys(anchor, EXPOSURE, layout, order), order, coefficients);
    Square event = new Square(noteKeys(anchor, EVENT, layout, order), order, coefficients);
    FeatureKey constantKey = Expansion.note(anchor, CONSTANT);
    int[] next = {0};
    return row -> {
      CoxInfluence.OfRow influence = influences.of(next[0]++);
      double[] x = Arrays.copyOfRange(row.dense(), 1, 1 + order.length);
      for (int e = 0; e < row.sparse().size(); e++) {
        if (row.sparse().key(e).isFeature()) {
          x[denseCount + Collections.binarySearch(sparse, row.sparse().key(e))] =
              row.sparse().value(e);
        }
      }
      double constant = influence.deviance() - influence.expected();
      if (influence.expected() > 0) {
        exposure.note(row, x, influence.exposureMean(), -1, influence.expected());
      }
      if (row.dense()[0] > 0) {
        event.note(row, x, influence.eventMean(), 1 / EVENT_CURVATURE, EVENT_CURVATURE);
        constant -= 1 / EVENT_CURVATURE;
      }
      row.sparse().add(constantKey, constant);
    };
  }

  @Override
  public double expand(Row row, String anchor, QuadraticCells into) {
    KeyedValues<FeatureKey> entries = row.sparse();
    int at = 0;
    while (!Expansion.isNote(entries.key(at), anchor)) {
      at++;
    }
    double curvature = row.dense()[0];
    while (!kind(entries.key(at)).equals(CONSTANT)) {
      Row features = new Row(new double[1 + denseCount]);
      System.arraycopy(entries.values(), at + 2, features.dense(), 1, denseCount);
      int end = at + 2 + denseCount;
      for (; kind(entries.key(end)).equals(kind(entries.key(at))); end++) {
        features
            .sparse()
            .add(
                featureOfNote.computeIfAbsent(entries.key(end), CoxExpansion::feature),
                entries.value(end));
      }
      into.addSquare(row, List.of(), features, entries.value(at + 1), entries.value(at));
      curvature += entries.value(at);
      at = end;
    }
    into.addConstant(row, entries.value(at));
    return curvature / 2;
  }

  /**
   * Writes the notes of one kind of square.
   *
   * @param order the feature of each note after the first two
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Square(List<FeatureKey> keys, int[] order, double[] coefficients) {
    void note(Row row, double[] x, double[] mean, double residual, double curvature) {
      double link = 0;
      for (int c = 0; c < x.length; c++) {
        link += (x[c] - mean[order[c]]) * coefficients[order[c]];
      }
      row.sparse().add(keys.get(0), curvature);
      row.sparse().add(keys.get(1), link + residual);
      for (int c = 0; c < x.length; c++) {
        row.sparse().add(keys.get(2 + c), x[c] - mean[order[c]]);
      }
    }
  }

  private static List<FeatureKey> noteKeys(
      String anchor, String square, GlmLayout layout, int[] order) {
    List<FeatureKey> keys = new ArrayList<>();
    keys.add(Expansion.note(anchor, square, "curvature"));
    keys.add(Expansion.note(anchor, square, "response"));
    for (int feature : order) {
      FeatureKey column = layout.columns().get(feature);
      Stream<String> head = Stream.of(anchor, square, Integer.toString(column.term()));
      keys.add(Expansion.note(Stream.concat(head, column.parts().stream()).toArray(String[]::new)));
    }
    return keys;
  }

  private static String kind(FeatureKey note) {
    return note.parts().get(1);
  }

  private static FeatureKey feature(FeatureKey note) {
    List<String> parts = note.parts();
    return new FeatureKey(
        Integer.parseInt(parts.get(2)), List.copyOf(parts.subList(3, parts.size())));
  }
}
