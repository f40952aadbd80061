package io.gramstream.path;

import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.moments.MomentsState;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks the sizes and entries of {@link CrossProducts}, and lays them out as moments. */
final class CrossProductsReader {
  /** Mirrored entries may differ by this share of the geometric mean of their diagonal entries. */
  private static final double ASYMMETRY = 1e-8;

  private static final double MAX_PRODUCT = 1e220;
  private static final double MAX_VALUE = 1e100;

  private final CrossProducts.Builder given;
  private final List<String> features;
  private final List<String> targets;
  private final String matrixName;
  private final String productsName;
  private final double @Nullable [][] full;
  private final double @Nullable [] packed;

  CrossProductsReader(CrossProducts.Builder given) {
    this.given = given;
    features = given.features;
    targets = given.targets;
    boolean covariance = given.isCovariance();
    matrixName = covariance ? "sigma" : "xtx";
    productsName = covariance ? "gamma" : "xty";
    full = covariance ? given.sigma : given.xtx;
    packed = covariance ? given.packedSigma : given.packedXtx;
  }

  MomentsState read() {
    checkCombination();
    double[][] lower = lowerTriangle();
    double[][] products = products();
    SemidefiniteCheck matrix = new SemidefiniteCheck(lower, this);
    double[] squares = new double[targets.size()];
    double[] yty = given.yty == null ? null : vector("yty", given.yty, targets, MAX_PRODUCT);
    for (int t = 0; t < squares.length; t++) {
      if (yty == null) {
        // Any placeholder above what can be explained gives the same coefficients.
        double explained = matrix.explained(products, t);
        squares[t] = explained > 0 ? 2 * explained : 1;
      } else {
        matrix.checkResidual(products, t, yty[t]);
        squares[t] = yty[t];
      }
    }
    return state(lower, products, squares);
  }

  /** How the user would find an entry of the matrix, and whose it is. */
  String matrixEntry(int i, int j) {
    int high = Math.max(i, j);
    String place = full != null ? i + "][" + j : "" + (triangle(high) + Math.min(i, j));
    String names = i == j ? feature(i) : feature(i) + ", " + feature(j);
    return matrixName + "[" + place + "] (" + names + ")";
  }

  String productEntry(int feature, int target) {
    String names = feature(feature) + ", " + Spelling.quote(targets.get(target));
    return productsName + "[" + feature + "][" + target + "] (" + names + ")";
  }

  String squareEntry(int target) {
    return entry("yty", target, targets);
  }

  private void checkCombination() {
    boolean sums = given.xtx != null || given.packedXtx != null || given.xty != null;
    if (sums == given.isCovariance()) {
      throw refuse("give either xtx and xty, or sigma and gamma");
    }
    if (given.rows.orElse(1) < 1) {
      throw refuse("n must be at least 1, but is " + given.rows.getAsLong());
    }
    if ((given.xMean == null) != (given.yMean == null)) {
      throw refuse("the intercept needs both x_mean and y_mean, but only one is given");
    }
    if (given.xMean != null && !given.isCentered()) {
      throw refuse("x_mean and y_mean need 'centered': the means must be out of " + matrixName);
    }
  }

  private double[][] lowerTriangle() {
    int size = features.size();
    if (full != null) {
      checkLength(matrixName, "rows", full.length, size, "features");
      for (int i = 0; i < size; i++) {
        checkLength(matrixName + "[" + i + "]", "entries", full[i].length, size, "features");
      }
    } else if (packed == null) {
      throw refuse(matrixName + " is missing");
    } else if (packed.length != triangle(size)) {
      throw refuse(
          "%s has %s entries, but the packed triangle of %s features has %s"
              .formatted(matrixName, packed.length, size, triangle(size)));
    }
    double[][] lower = new double[size][];
    for (int i = 0; i < size; i++) {
      lower[i] = new double[i + 1];
      lower[i][i] = matrixValue(i, i);
      if (lower[i][i] < 0) {
        throw refuse(matrixEntry(i, i) + " is " + lower[i][i] + ": a diagonal cannot be negative");
      }
      for (int j = 0; j < i; j++) {
        double above = matrixValue(j, i);
        double below = matrixValue(i, j);
        if (Math.abs(above - below) > ASYMMETRY * Math.sqrt(lower[i][i]) * Math.sqrt(lower[j][j])) {
          throw refuse(
              "%s is not symmetric: %s is %s, but %s is %s"
                  .formatted(matrixName, matrixEntry(j, i), above, matrixEntry(i, j), below));
        }
        lower[i][j] = (above + below) / 2;
      }
    }
    return lower;
  }

  private double matrixValue(int i, int j) {
    double value =
        packed != null
            ? packed[(int) triangle(Math.max(i, j)) + Math.min(i, j)]
            : Objects.requireNonNull(full)[i][j];
    if (!(Math.abs(value) <= MAX_PRODUCT)) {
      throw outOfRange(matrixEntry(i, j), value, MAX_PRODUCT);
    }
    return value;
  }

  private double[][] products() {
    double[][] products = given.isCovariance() ? given.gamma : given.xty;
    if (products == null) {
      throw refuse(productsName + " is missing");
    }
    checkLength(productsName, "rows", products.length, features.size(), "features");
    for (int j = 0; j < products.length; j++) {
      String row = productsName + "[" + j + "]";
      checkLength(row, "entries", products[j].length, targets.size(), "targets");
      for (int t = 0; t < targets.size(); t++) {
        if (!(Math.abs(products[j][t]) <= MAX_PRODUCT)) {
          throw outOfRange(productEntry(j, t), products[j][t], MAX_PRODUCT);
        }
      }
    }
    return products;
  }

  /** The targets' products with each other are not given, and no method reads them: they are 0. */
  private MomentsState state(double[][] lower, double[][] products, double[] squares) {
    int first = targets.size();
    int width = first + features.size();
    double weight = (double) given.rows.orElse(1);
    double toSums = given.isCovariance() ? weight : 1;
    double[] sdx = divisors();
    double[] comoments = new double[Math.toIntExact(triangle(width))];
    for (int t = 0; t < first; t++) {
      comoments[(int) triangle(t) + t] = toSums * squares[t];
    }
    for (int i = 0; i < lower.length; i++) {
      int row = (int) triangle(first + i);
      for (int t = 0; t < first; t++) {
        comoments[row + t] = toSums * products[i][t] * sdx[i];
      }
      for (int j = 0; j <= i; j++) {
        comoments[row + first + j] = toSums * lower[i][j] * sdx[i] * sdx[j];
      }
      if (!(comoments[row + first + i] <= MAX_PRODUCT)) {
        throw refuse(matrixEntry(i, i) + " is too large once n and sdx are multiplied in");
      }
    }
    double[] means = new double[width];
    if (given.xMean != null && given.yMean != null) {
      double[] xMean = vector("x_mean", given.xMean, features, MAX_VALUE);
      System.arraycopy(vector("y_mean", given.yMean, targets, MAX_VALUE), 0, means, 0, first);
      System.arraycopy(xMean, 0, means, first, xMean.length);
    }
    // With no n, there are taken to be rows enough that no path ends for lack of them.
    long count = given.rows.orElse(features.size() + 2L);
    double[] none = {};
    int[] noRows = {};
    return new MomentsState(
        width,
        count,
        weight,
        means,
        new double[width],
        comoments,
        none,
        noRows,
        none,
        noRows,
        noRows,
        none);
  }

  private double[] divisors() {
    if (given.sdx == null) {
      return features.stream().mapToDouble(feature -> 1).toArray();
    }
    double[] sdx = vector("sdx", given.sdx, features, MAX_VALUE);
    for (int j = 0; j < sdx.length; j++) {
      if (sdx[j] <= 0) {
        throw refuse(entry("sdx", j, features) + " is " + sdx[j] + ", but must be above 0");
      }
    }
    return sdx;
  }

  private double[] vector(String name, double[] values, List<String> owners, double max) {
    String kind = name.startsWith("y") ? "targets" : "features";
    checkLength(name, "entries", values.length, owners.size(), kind);
    for (int k = 0; k < values.length; k++) {
      if (!(Math.abs(values[k]) <= max)) {
        throw outOfRange(entry(name, k, owners), values[k], max);
      }
    }
    return values;
  }

  private String feature(int index) {
    return Spelling.quote(features.get(index));
  }

  private static String entry(String name, int index, List<String> owners) {
    return name + "[" + index + "] (" + Spelling.quote(owners.get(index)) + ")";
  }

  private static void checkLength(String name, String parts, int length, int expected, String of) {
    if (length != expected) {
      throw refuse("%s has %s %s for %s %s".formatted(name, length, parts, expected, of));
    }
  }

  private static IllegalArgumentException outOfRange(String entry, double value, double max) {
    return refuse(entry + " is " + value + ", but must be finite and within ±" + max);
  }

  private static IllegalArgumentException refuse(String message) {
    return new IllegalArgumentException(message);
  }

  private static long triangle(int size) {
    return size * (size + 1L) / 2;
  }
}
