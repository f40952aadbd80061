package io.gramstream.internal.engine.fit;

import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.NullModel;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The solver's paths as the records that users get. */
public final class PathRecords {
  private PathRecords() {}

  /** A record with all that the path knows; which rows it is of is for the caller to add. */
  public static PathRecord of(RegressionPath path) {
    PathRecord record = new PathRecord();
    record.setTarget(path.target());
    record.setVersion(1);
    record.setFamily("gaussian");
    record.setMethod(path.method());
    record.setExact(true);
    record.setFeatures(path.features());
    double[] lengths = path.featureLengths();
    record.setFeatureLengths(lengths.length == 0 ? null : Arrays.stream(lengths).boxed().toList());
    record.setSigmaSquared(orNull(path.noiseVariance()));
    record.setNullModel(
        new NullModel(orNull(path.nullDeviance()), (double) path.nullDf(), orNull(path.nullCp())));
    record.setSelected(path.selected());
    record.setWarnings(path.warnings());
    boolean knots = path.method().equals("lars");
    record.setPath(path.points().stream().map(point -> point(point, knots)).toList());
    return record;
  }

  /** The same, with what it takes to predict from a raw row. */
  public static PathRecord of(RegressionPath path, RowSpec design) {
    PathRecord record = of(path);
    record.setFamily(design.family().toString());
    record.setFormula(design.formula().toString());
    record.setOffset(design.offset());
    record.setMissing(missing(design));
    return record;
  }

  /** A record whose fields can be set anew, and which shares their values. */
  public static PathRecord copy(PathRecord record) {
    PathRecord copy = new PathRecord();
    record.getSchema().getFields().forEach(field -> copy.put(field.pos(), record.get(field.pos())));
    return copy;
  }

  /** A copy whose path is its selected point. */
  public static PathRecord selectedOnly(PathRecord record) {
    PathRecord copy = copy(record);
    copy.setPath(List.of(record.getPath().get(record.getSelected())));
    copy.setSelected(0);
    return copy;
  }

  /** The selected point of a path. */
  static CoefficientsRecord selected(PathRecord path, RowSpec design) {
    Point point = path.getPath().get(path.getSelected());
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
    record.setFormula(design.formula().toString());
    record.setOffset(design.offset());
    record.setMissing(missing(design));
    record.setLambda(point.getLambda());
    record.setIntercept(point.getIntercept());
    record.setCoefficients(point.getCoefficients());
    record.setWarnings(path.getWarnings());
    return record;
  }

  private static Point point(PathPoint from, boolean knot) {
    Point point = new Point();
    point.setLambda(from.lambda());
    point.setIntercept(from.intercept());
    point.setCoefficients(from.coefficients());
    point.setDf(from.df());
    point.setDeviance(orNull(from.deviance()));
    point.setDevianceExplained(orNull(from.devianceExplained()));
    point.setKkt(from.kkt());
    point.setConverged(from.converged());
    point.setIterations(from.iterations());
    point.setAic(orNull(from.aic()));
    point.setBic(orNull(from.bic()));
    point.setCp(orNull(from.cp()));
    point.setCvError(orNull(from.cvError()));
    point.setCvSe(orNull(from.cvSe()));
    point.setL1Norm(orNull(from.l1Norm()));
    point.setCorrelation(orNull(from.correlation()));
    point.setStepSize(orNull(from.stepSize()));
    point.setEntered(knot ? from.entered() : null);
    point.setLeft(knot ? from.left() : null);
    StandardErrors.copy(from, point);
    point.setRelaxed(
        from.relaxed().map(fit -> new Relaxed(fit.intercept(), fit.coefficients())).orElse(null));
    return point;
  }

  private static String missing(RowSpec design) {
    return design.missingIsZero() ? "zero" : "skip";
  }

  private static @Nullable Double orNull(OptionalDouble figure) {
    return figure.isPresent() ? figure.getAsDouble() : null;
  }
}
