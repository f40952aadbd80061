package io.gramstream.internal.engine.fit;

import io.gramstream.internal.client.SelectedPoints;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Topics;
import java.util.ArrayList;
import java.util.List;

/**
 * Serialises fits for the output topics.
 *
 * @param maxBytes the maximum size of a value, in bytes
 */
public record FitEncoder(OutputFormat format, int maxBytes) {
  /** How the warning of a thinned path starts. */
  public static final String THINNED = "the path is thinned";

  /**
   * Serialises a fit's paths and their selected points. A path that is too large is thinned in
   * place, and with it those of the other classes.
   *
   * @throws IllegalStateException if a selected point alone is too large
   */
  public List<EncodedFit> encode(List<PathRecord> fit) {
    List<EncodedFit> encoded = new ArrayList<>();
    for (List<PathRecord> response : PathRecords.byResponse(fit)) {
      List<EncodedRecord> coefficients =
          response.stream().map(SelectedPoints::record).map(format::serialize).toList();
      List<EncodedRecord> paths = encodePaths(response);
      if (Math.max(largest(paths), largest(coefficients)) > maxBytes) {
        throw new IllegalStateException(
            "one point of the fit is larger than the " + maxBytes + " bytes that its topic takes");
      }
      for (int i = 0; i < response.size(); i++) {
        PathRecord record = response.get(i);
        String key = Topics.key(record.getModel(), record.getGroup().values(), record.getTarget());
        encoded.add(new EncodedFit(key, paths.get(i), coefficients.get(i)));
      }
    }
    return encoded;
  }

  /** Serialises one path, which is thinned in place if it is too large. */
  public EncodedRecord encodePath(PathRecord record) {
    return encodePaths(List.of(record)).get(0);
  }

  /** The paths of a fit that was serialised as {@code whole}, in about so many bytes at most. */
  public List<EncodedRecord> toKeep(List<PathRecord> fit, List<EncodedFit> whole, long bytes) {
    long share = Math.max(1, bytes / fit.size());
    List<EncodedRecord> kept = new ArrayList<>();
    for (List<PathRecord> response : PathRecords.byResponse(fit)) {
      List<EncodedRecord> paths =
          whole.stream().skip(kept.size()).limit(response.size()).map(EncodedFit::path).toList();
      if (largest(paths) <= share || response.get(0).getPath().size() == 1) {
        kept.addAll(paths);
        continue;
      }
      for (PathRecord record : response) {
        PathRecord thinned = AvroModel.copy(record);
        thin(record, Math.toIntExact(1 + largest(paths) / share), "to be kept for a pin", thinned);
        kept.add(format.serialize(thinned));
      }
    }
    return kept;
  }

  /** Keeps every second point counted from the selected one, then every fourth, until all fit. */
  private List<EncodedRecord> encodePaths(List<PathRecord> response) {
    List<PathRecord> whole = response.stream().map(AvroModel::copy).toList();
    List<EncodedRecord> encoded = response.stream().map(format::serialize).toList();
    for (int stride = 2;
        largest(encoded) > maxBytes && response.get(0).getPath().size() > 1;
        stride *= 2) {
      for (int i = 0; i < whole.size(); i++) {
        thin(whole.get(i), stride, "to fit its topic", response.get(i));
      }
      encoded = response.stream().map(format::serialize).toList();
    }
    return encoded;
  }

  private static int largest(List<EncodedRecord> records) {
    return records.stream().mapToInt(record -> record.value().length).max().orElse(0);
  }

  private static void thin(PathRecord whole, int stride, String purpose, PathRecord into) {
    List<Point> points = whole.getPath();
    List<Point> kept = new ArrayList<>();
    for (int k = whole.getSelected() % stride; k < points.size(); k += stride) {
      kept.add(points.get(k));
    }
    List<String> warnings = new ArrayList<>(whole.getWarnings());
    warnings.add(
        "%s from %d points to %d around the selected one, %s"
            .formatted(THINNED, points.size(), kept.size(), purpose));
    into.setPath(kept);
    into.setSelected(whole.getSelected() / stride);
    into.setWarnings(warnings);
  }
}
