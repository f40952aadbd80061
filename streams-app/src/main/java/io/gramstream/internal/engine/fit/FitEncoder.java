package io.gramstream.internal.engine.fit;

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
   * Serialises a path and its selected point. A path that is too large is thinned in place.
   *
   * @throws IllegalStateException if the selected point alone is too large
   */
  public EncodedFit encode(PathRecord record) {
    EncodedRecord coefficients = format.serialize(PathRecords.coefficients(record));
    EncodedRecord path = encodePath(record);
    if (Math.max(path.value().length, coefficients.value().length) > maxBytes) {
      throw new IllegalStateException(
          "one point of the fit is larger than the " + maxBytes + " bytes that its topic takes");
    }
    String key = Topics.key(record.getModel(), record.getGroup().values(), record.getTarget());
    return new EncodedFit(key, path, coefficients);
  }

  /** Keeps every second point counted from the selected one, then every fourth, until it fits. */
  public EncodedRecord encodePath(PathRecord record) {
    PathRecord whole = AvroModel.copy(record);
    EncodedRecord encoded = format.serialize(record);
    for (int stride = 2;
        encoded.value().length > maxBytes && record.getPath().size() > 1;
        stride *= 2) {
      thin(whole, stride, "to fit its topic", record);
      encoded = format.serialize(record);
    }
    return encoded;
  }

  /** A path that was serialised as {@code whole}, thinned to about so many bytes if it has more. */
  public EncodedRecord toKeep(PathRecord record, EncodedRecord whole, long bytes) {
    if (whole.value().length <= bytes || record.getPath().size() == 1) {
      return whole;
    }
    PathRecord thinned = AvroModel.copy(record);
    thin(
        record,
        Math.toIntExact(1 + whole.value().length / Math.max(1, bytes)),
        "to be kept for a pin",
        thinned);
    return format.serialize(thinned);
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
