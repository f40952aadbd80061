package io.gramstream.path;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.data.CondensedRows;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.ResponseColumns;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.data.RowBlockBuilder;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.loss.TweedieLoss;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.moments.Moments;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes a {@link Dataset} from plain arrays, which {@link #build} checks and reads once. */
public final class DatasetBuilder {
  private static final double MAX_MAGNITUDE = 1e100;

  private final double[][] x;
  private final List<String> targets = new ArrayList<>();
  private final List<double[]> targetValues = new ArrayList<>();
  private List<String> features;
  private double @Nullable [] weights;
  private double @Nullable [] offset;
  private int @Nullable [] folds;
  private String @Nullable [] classes;
  private double @Nullable [] start;
  private double @Nullable [] stop;
  private int @Nullable [] strata;
  private double power = TweedieLoss.DEFAULT_POWER;
  private Family family = Family.GAUSSIAN;
  private boolean intercept = true;
  private boolean keepRows;

  DatasetBuilder(double[][] x) {
    if (x.length == 0) {
      throw new IllegalArgumentException("x has no rows");
    }
    this.x = x;
    features = IntStream.range(0, x[0].length).mapToObj(j -> "x" + j).toList();
  }

  /** Names the columns of x; they are {@code x0}, {@code x1} and so on by default. */
  public DatasetBuilder features(String... names) {
    features = List.of(names);
    return this;
  }

  /** Adds a target named {@code y}. */
  public DatasetBuilder target(double[] values) {
    return target("y", values);
  }

  /** Adds a target, with a value for each row. Each target gets a path. */
  public DatasetBuilder target(String name, double[] values) {
    targets.add(name);
    targetValues.add(values);
    return this;
  }

  /**
   * The distribution of the target; gaussian by default. The others take one target, and keep a
   * copy of the rows. For {@link Family#MULTINOMIAL}, each value of the target is a class.
   */
  public DatasetBuilder family(Family value) {
    family = value;
    return this;
  }

  /** Makes the family {@link Family#TWEEDIE}, with a power above 1 and below 2 in place of 1.5. */
  public DatasetBuilder tweedie(double value) {
    power = new TweedieLoss(value).power();
    return family(Family.TWEEDIE);
  }

  /**
   * Makes the family {@link Family#MULTINOMIAL}, with each row's class as its target. Each class
   * gets a path, in sorted order, whose target is {@code name=class}.
   */
  public DatasetBuilder classes(String name, String[] ofEachRow) {
    classes = ofEachRow;
    return family(Family.MULTINOMIAL).target(name, new double[ofEachRow.length]);
  }

  /**
   * Makes the family {@link Family#COX}, with the target {@code Surv(time,event)}.
   *
   * @param event 1 for an event at that time, and 0 if the row is censored then
   */
  public DatasetBuilder survival(double[] time, double[] event) {
    stop = time;
    return family(Family.COX).target("Surv(time,event)", event);
  }

  /**
   * The same for rows that are at risk only after a start, with the target {@code
   * Surv(start,stop,event)}.
   */
  public DatasetBuilder survival(double[] from, double[] to, double[] event) {
    start = from;
    stop = to;
    return family(Family.COX).target("Surv(start,stop,event)", event);
  }

  /** Gives each row of a Cox model its stratum, which has a baseline hazard of its own. */
  public DatasetBuilder strata(int[] ofEachRow) {
    strata = ofEachRow;
    return this;
  }

  /**
   * Weighs each row by 0 or more; by 1 by default. A binomial target may then be a share, with its
   * trials as its weight.
   */
  public DatasetBuilder weights(double[] values) {
    weights = values;
    return this;
  }

  /** A known part of each row's linear predictor. */
  public DatasetBuilder offset(double[] values) {
    offset = values;
    return this;
  }

  /** Whether the model has an intercept, as it has by default. */
  public DatasetBuilder intercept(boolean value) {
    intercept = value;
    return this;
  }

  /**
   * Assigns the rows evenly to this many folds, in a shuffled order that is the same on every run.
   */
  public DatasetBuilder folds(int count) {
    if (count < 2 || count > x.length) {
      throw new IllegalArgumentException(
          "folds must be from 2 to the number of rows, " + x.length + ", but is " + count);
    }
    List<Integer> assignment = new ArrayList<>();
    IntStream.range(0, x.length).forEach(i -> assignment.add(1 + i % count));
    Collections.shuffle(assignment, new Random(0));
    return folds(assignment.stream().mapToInt(Integer::intValue).toArray());
  }

  /** Gives each row's fold, numbered from 1. */
  public DatasetBuilder folds(int[] ofEachRow) {
    folds = ofEachRow;
    return this;
  }

  /**
   * Keeps a copy of the rows, for {@link Updates#NAIVE}. Rows that take less room than their matrix
   * are kept anyway.
   */
  public DatasetBuilder keepRows() {
    keepRows = true;
    return this;
  }

  /**
   * The dataset, which no longer needs the arrays.
   *
   * @throws IllegalArgumentException if an array has the wrong length, a value is not finite or is
   *     past ±1e100, or a weight is negative; the message names the entry
   */
  public Dataset build() {
    Dataset.checkNames(features, targets);
    for (int t = 0; t < targets.size(); t++) {
      checkColumn("target " + Spelling.quote(targets.get(t)), targetValues.get(t), -MAX_MAGNITUDE);
    }
    checkColumn("weights", weights, 0);
    checkColumn("offset", offset, -MAX_MAGNITUDE);
    checkResponse();
    if (family != Family.GAUSSIAN) {
      return withRows();
    }
    double[] row = new double[targets.size() + features.size()];
    List<Moments> parts =
        Stream.generate(() -> new Moments(row.length)).limit(foldCount()).toList();
    if (keepRows) {
      parts.forEach(Moments::keepRows);
    }
    for (int i = 0; i < x.length; i++) {
      read(i, row);
      parts.get(folds == null ? 0 : folds[i] - 1).accept(row, weights == null ? 1 : weights[i]);
    }
    return folds == null
        ? Dataset.of(features, targets, intercept, parts.get(0))
        : Dataset.ofFolds(features, targets, intercept, parts);
  }

  private void checkResponse() {
    if ((family == Family.COX) != (stop != null) || (strata != null && stop == null)) {
      throw new IllegalArgumentException(
          "survival times, strata and the cox family go together; call survival()");
    }
    if (family == Family.MULTINOMIAL ? offset != null : classes != null) {
      throw new IllegalArgumentException(
          "classes need the multinomial family, which takes no offset");
    }
    checkColumn("start", start, -MAX_MAGNITUDE);
    checkColumn("stop", stop, -MAX_MAGNITUDE);
    checkLength("strata", strata == null ? x.length : strata.length);
  }

  private @Nullable ResponseArrays response() {
    if (stop != null) {
      return ResponseArrays.ofTimes(start, stop, strata);
    }
    if (classes != null) {
      return ResponseArrays.ofClasses(classes, Comparator.naturalOrder(), weights);
    }
    if (family != Family.MULTINOMIAL) {
      return null;
    }
    String[] numbers =
        Arrays.stream(targetValues.get(0))
            .mapToObj(y -> BigDecimal.valueOf(y).stripTrailingZeros().toPlainString())
            .toArray(String[]::new);
    return ResponseArrays.ofClasses(
        numbers, Comparator.comparingDouble(Double::parseDouble), weights);
  }

  private Dataset withRows() {
    if (targets.size() > 1) {
      throw new IllegalArgumentException("a " + family + " dataset has one target");
    }
    int foldCount = foldCount();
    ResponseArrays response = response();
    boolean multinomial = family == Family.MULTINOMIAL;
    Loss loss = FamilyLosses.of(family, power);
    double[] row = new double[1 + features.size()];
    List<RowBlock> blocks = new ArrayList<>();
    RowBlockBuilder block = new RowBlockBuilder(features.size());
    long rows = 0;
    for (int i = 0; i < x.length; i++) {
      read(i, row);
      double y = multinomial ? 1 : targetValues.get(0)[i];
      double rowOffset = offset == null ? 0 : offset[i];
      double weight = weights == null ? 1 : weights[i];
      boolean valid = weights == null ? family.admits(y) : loss.isValidMean(y);
      if (!valid || Math.abs(rowOffset) > GlmData.MAX_OFFSET) {
        throw new IllegalArgumentException(
            "row %s has the target %s and the offset %s, which a %s model cannot have"
                .formatted(i, y, rowOffset, family));
      }
      rows += weight > 0 ? 1 : 0;
      block.add(y, rowOffset, weight, 0, folds == null ? 0 : folds[i] - 1, row);
      if (response != null) {
        response.addEntries(i, block, features.size());
      }
      if (block.isFull() || i == x.length - 1) {
        blocks.add(block.build());
        block = new RowBlockBuilder(features.size());
      }
    }
    int size = features.size();
    ResponseColumns columns = response == null ? ResponseColumns.NONE : response.columns(size);
    int[] featureOfColumn =
        IntStream.range(0, Math.max(size, columns.levelOfColumn().length))
            .map(c -> c < size ? c : -1)
            .toArray();
    return Dataset.ofGlmData(
        features,
        multinomial && response != null
            ? response.levels().stream().map(level -> targets.get(0) + "=" + level).toList()
            : targets,
        intercept && family != Family.COX,
        new GlmData(
            family,
            loss,
            size,
            foldCount,
            rows,
            featureOfColumn,
            columns,
            blocks,
            CondensedRows.NONE));
  }

  private void read(int i, double[] row) {
    if (x[i].length != features.size()) {
      throw new IllegalArgumentException(
          "x[%s] has %s values for %s features".formatted(i, x[i].length, features.size()));
    }
    for (int t = 0; t < targets.size(); t++) {
      row[t] = targetValues.get(t)[i] - (offset == null ? 0 : offset[i]);
    }
    System.arraycopy(x[i], 0, row, targets.size(), x[i].length);
    // One fast pass clears nearly every row; only a suspect is searched for its bad value.
    boolean suspect = !(Vectors.dot(x[i], x[i]) < MAX_MAGNITUDE);
    for (int j = 0; suspect && j < x[i].length; j++) {
      if (!(Math.abs(x[i][j]) <= MAX_MAGNITUDE)) {
        String entry = "x[%s][%s] (%s)".formatted(i, j, Spelling.quote(features.get(j)));
        throw outOfRange(entry, x[i][j], -MAX_MAGNITUDE);
      }
    }
  }

  private int foldCount() {
    if (folds == null) {
      return 1;
    }
    checkLength("folds", folds.length);
    for (int i = 0; i < folds.length; i++) {
      if (folds[i] < 1 || folds[i] > x.length) {
        throw new IllegalArgumentException(
            "folds[%s] is %s, but must be from 1 to the number of rows".formatted(i, folds[i]));
      }
    }
    return IntStream.of(folds).max().orElseThrow();
  }

  private void checkColumn(String name, double @Nullable [] values, double min) {
    if (values == null) {
      return;
    }
    checkLength(name, values.length);
    for (int i = 0; i < values.length; i++) {
      if (!(values[i] >= min && values[i] <= MAX_MAGNITUDE)) {
        throw outOfRange(name + "[" + i + "]", values[i], min);
      }
    }
  }

  private void checkLength(String name, int length) {
    if (length != x.length) {
      throw new IllegalArgumentException(
          "%s has %s values for %s rows".formatted(name, length, x.length));
    }
  }

  private static IllegalArgumentException outOfRange(String entry, double value, double min) {
    return new IllegalArgumentException(
        "%s is %s, but must be from %s to 1e100"
            .formatted(entry, value, min == 0 ? "0" : "-1e100"));
  }
}
