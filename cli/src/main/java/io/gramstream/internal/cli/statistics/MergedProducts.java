package io.gramstream.internal.cli.statistics;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.moments.Moments;
import io.gramstream.path.CrossProducts;
import io.gramstream.path.Dataset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Merges the cross-products of several files, where they determine those of all the rows. */
final class MergedProducts {
  private final ProductsFile first;
  private final List<String> features;
  private final List<String> targets;
  private final Moments moments;

  MergedProducts(ProductsFile first) {
    this.first = first;
    features = first.products().features();
    targets = first.products().targets();
    moments = new Moments(targets.size() + features.size());
    add(first);
  }

  void add(ProductsFile file) {
    requireMergeable(file);
    CrossProducts products = file.products();
    int[] columns =
        IntStream.concat(
                indexes(file, "target", products.targets(), targets),
                indexes(file, "feature", products.features(), features)
                    .map(j -> targets.size() + j))
            .toArray();
    // Uncentred sums have means of 0 here, so they simply add.
    moments.combine(Dataset.of(products).moments(), columns, 1);
  }

  CrossProducts products() {
    int start = targets.size();
    double[][] xtx = new double[features.size()][];
    double[][] xty = new double[features.size()][];
    for (int j = 0; j < xtx.length; j++) {
      int row = start + j;
      xty[j] = IntStream.range(0, start).mapToDouble(t -> moments.comoment(row, t)).toArray();
      xtx[j] = featureColumns().mapToDouble(k -> moments.comoment(row, k)).toArray();
    }
    CrossProducts.Builder sums =
        CrossProducts.builder(features, targets).n(moments.count()).xtx(xtx).xty(xty);
    if (first.products().hasYty()) {
      sums.yty(IntStream.range(0, start).mapToDouble(t -> moments.comoment(t, t)).toArray());
    }
    if (first.products().centered()) {
      sums.centered(true)
          .xMean(featureColumns().mapToDouble(moments::mean).toArray())
          .yMean(IntStream.range(0, start).mapToDouble(moments::mean).toArray());
    }
    try {
      return sums.build();
    } catch (IllegalArgumentException e) {
      throw new InputException("the merged files", String.valueOf(e.getMessage()));
    }
  }

  private IntStream featureColumns() {
    return IntStream.range(targets.size(), moments.width());
  }

  private void requireMergeable(ProductsFile file) {
    CrossProducts products = file.products();
    if (file.covariance()) {
      throw cannotMerge(
          file.name(), "sigma may have been divided by n or by n - 1; give xtx and xty");
    }
    if (products.n().isEmpty()) {
      throw cannotMerge(file.name(), "it has no n");
    }
    if (products.centered() && !file.hasMeans()) {
      throw cannotMerge(file.name(), "centred sums need x_mean and y_mean");
    }
    if (products.centered() != first.products().centered()) {
      throw cannotMerge(file.name(), "only one of it and " + first.name() + " is centred");
    }
    if (products.hasYty() != first.products().hasYty()) {
      throw cannotMerge(file.name(), "only one of it and " + first.name() + " has yty");
    }
  }

  /** The merged index of each name. All must match: a missing column is unknown, not 0. */
  private IntStream indexes(ProductsFile file, String kind, List<String> own, List<String> all) {
    Map<String, Integer> indexes = new HashMap<>();
    all.forEach(name -> indexes.put(name, indexes.size()));
    Set<String> present = Set.copyOf(own);
    for (String name : all) {
      if (!present.contains(name)) {
        throw cannotMerge(
            file.name(), "it lacks the " + kind + " " + quote(name) + " of " + first.name());
      }
    }
    for (String name : own) {
      if (!indexes.containsKey(name)) {
        throw cannotMerge(file.name(), first.name() + " lacks its " + kind + " " + quote(name));
      }
    }
    return own.stream().mapToInt(name -> indexes.getOrDefault(name, -1));
  }

  static InputException cannotMerge(String name, String cause) {
    return new InputException(name, "cannot be merged: " + cause);
  }
}
