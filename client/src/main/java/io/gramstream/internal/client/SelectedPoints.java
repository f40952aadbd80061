package io.gramstream.internal.client;

import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Reads the selected point of a path record. */
public final class SelectedPoints {
  private SelectedPoints() {}

  /** The point as the record of the coefficients topic. */
  public static CoefficientsRecord record(PathRecord path) {
    Point point = point(path);
    CoefficientsRecord record = new CoefficientsRecord();
    record.setModel(path.getModel());
    record.setGroup(path.getGroup());
    record.setTarget(path.getTarget());
    record.setVersion(path.getVersion());
    record.setFamily(path.getFamily());
    record.setExact(path.getExact());
    record.setRows(path.getRows());
    record.setFittedAt(path.getFittedAt());
    record.setForwardError(path.getForwardError());
    record.setForwardRows(path.getForwardRows());
    record.setFormula(path.getFormula());
    record.setOffset(path.getOffset());
    record.setMissing(path.getMissing());
    record.setLambda(point.getLambda());
    record.setIntercept(point.getIntercept());
    record.setCoefficients(point.getCoefficients());
    record.setWarnings(path.getWarnings());
    record.setExtensions(path.getExtensions());
    String zeros = LevelExtensions.zeroFeatures(path, point.getCoefficients().keySet());
    if (zeros != null) {
      Map<String, String> extensions =
          new TreeMap<>(Objects.requireNonNullElse(path.getExtensions(), Map.of()));
      extensions.put(LevelExtensions.ZERO_FEATURES, zeros);
      record.setExtensions(extensions);
    }
    return record;
  }

  static Point point(PathRecord path) {
    if (path.getSelected() < 0 || path.getSelected() >= path.getPath().size()) {
      throw new IllegalArgumentException("the fit's path has no selected point");
    }
    return path.getPath().get(path.getSelected());
  }
}
