package io.gramstream.internal.engine.fit;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.aggregate.ReferenceLevels;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.client.LevelExtensions;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.counts.EventSummary;
import io.gramstream.internal.features.formula.Atom;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.predict.KnownLevels;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.NullModel;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the records that users get from the solver's paths, for live and batch fits alike. */
public final class PathRecords {
  /** From so many classes on, a target with fewer than two rows for each is probably no class. */
  private static final int MANY_CLASSES = 10;

  private PathRecords() {}

  /** Version 1 of a path, for a model with no formula, groups or offsets. */
  public static PathRecord of(RegressionPath path, String model, long rows) {
    PathRecord record = new PathRecord();
    record.setModel(model);
    record.setGroup(Map.of());
    record.setRows(rows);
    record.setWeight((double) rows);
    record.setCoverage(List.of());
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
    FitExtensions.setFigures(record, path);
    return record;
  }

  /**
   * Version 1 of each of a group's paths, with all that a client needs to predict from an event.
   */
  static List<PathRecord> of(
      List<RegressionPath> paths, ModelConfig model, GroupAggregate aggregate) {
    RowSpec design = published(model.accumulation().rowSpec(), aggregate.statistics());
    List<PathRecord> records =
        paths.stream().map(path -> of(path, model, design, aggregate)).toList();
    List<Atom.Factor> absent = ReferenceLevels.absent(aggregate.statistics());
    records.forEach(record -> addAbsentReferences(record, absent));
    int classes = design.formula().classes().size();
    if (classes >= MANY_CLASSES && 2L * classes > aggregate.statistics().rows()) {
      String warning =
          "the target has %d classes in %d rows; if it is an amount or an id, it needs another family"
              .formatted(classes, aggregate.statistics().rows());
      records.forEach(record -> warnFirst(record, List.of(warning)));
    }
    return records;
  }

  /** A model's spec as its records state it. */
  private static RowSpec published(RowSpec written, SufficientStatistics statistics) {
    if (written.family() == Family.MULTINOMIAL) {
      return written.withFormula(written.formula().withClasses(statistics.classes()));
    }
    return written.offsetHasUnstatedTimes() ? written.withOffsetAsTerm() : written;
  }

  private static PathRecord of(
      RegressionPath path, ModelConfig model, RowSpec design, GroupAggregate aggregate) {
    PathRecord record = of(path, model.name(), aggregate.statistics().rows());
    Map<String, String> group = new LinkedHashMap<>();
    for (String field : model.accumulation().groupTimeFold().groupBy()) {
      group.put(field, aggregate.group().get(group.size()));
    }
    record.setGroup(group);
    record.setWeight(aggregate.statistics().weight());
    record.setCoverage(aggregate.coverage());

    record.setFamily(design.family().toString());
    record.setFormula(design.formula().toString());
    record.setOffset(design.offset() == null ? null : design.offset().text());
    record.setMissing(design.missingIsZero() ? "zero" : "skip");
    if (design.family() == Family.TWEEDIE) {
      FitExtensions.setPower(record, design.response().power());
    }
    return record;
  }

  private static void addAbsentReferences(PathRecord record, List<Atom.Factor> factors) {
    if (factors.isEmpty()) {
      return;
    }
    List<String> names = factors.stream().map(KnownLevels::referenceName).toList();
    List<String> warnings = new ArrayList<>();
    for (String name : names) {
      warnings.add(
          "no row has the reference level %s, so no level is left out; set 'ref' to one that the rows have%s"
              .formatted(quote(name), Spelling.suggest(name, record.getFeatures())));
    }
    warnFirst(record, warnings);
    record.setExtensions(
        FitExtensions.with(
            record.getExtensions(),
            LevelExtensions.ABSENT_REFERENCES,
            LevelExtensions.write(names)));
  }

  /** Puts these warnings ahead of a record's others. */
  static void warnFirst(PathRecord record, List<String> warnings) {
    record.setWarnings(Stream.concat(warnings.stream(), record.getWarnings().stream()).toList());
  }

  /** A copy of a group's record with what is known of its model's events. */
  public static PathRecord withEvents(PathRecord fit, EventSummary events) {
    PathRecord record = AvroModel.copy(fit);
    warnFirst(record, events.sentences());
    record.setExtensions(
        FitExtensions.with(fit.getExtensions(), EventSummary.EXTENSION, events.figures()));
    if (events.resolved() != null) {
      record.setFormula(events.resolved().formula().toString());
      record.setOffset(null);
    }
    return record;
  }

  /** Adds the fields of a live fit. */
  public static void markLive(
      PathRecord record, GroupAggregate aggregate, long version, long fittedAt) {
    record.setVersion(version);
    record.setExact(aggregate.statistics().isExact());
    record.setFittedAt(fittedAt);
    record.setArchivedRows(aggregate.fileRows() == 0 ? null : aggregate.fileRows());
  }

  /**
   * A fit's records, by the response that they model: each target by itself, but all classes
   * together, since they share their points and their deviance.
   */
  public static List<List<PathRecord>> byResponse(List<PathRecord> fit) {
    return !fit.isEmpty() && Family.MULTINOMIAL.toString().equals(fit.get(0).getFamily())
        ? List.of(fit)
        : fit.stream().map(List::of).toList();
  }

  /** A copy whose path is its selected point. */
  public static PathRecord selectedOnly(PathRecord record) {
    PathRecord copy = AvroModel.copy(record);
    copy.setPath(List.of(record.getPath().get(record.getSelected())));
    copy.setSelected(0);
    return copy;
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

  private static @Nullable Double orNull(OptionalDouble figure) {
    return figure.isPresent() ? figure.getAsDouble() : null;
  }
}
