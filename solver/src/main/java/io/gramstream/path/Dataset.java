package io.gramstream.path;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.data.DatasetAccessor;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.moments.Moments;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a fit is computed from: named columns and their moments, perhaps in folds. */
public final class Dataset {
  static {
    DatasetAccessor.register(
        Dataset.class,
        new DatasetAccessor<>() {
          @Override
          public Dataset create(
              List<String> features, List<String> targets, boolean intercept, GlmData data) {
            return ofGlmData(features, targets, intercept, data);
          }

          @Override
          public @Nullable GlmData glmData(Dataset dataset) {
            return dataset.glmData;
          }
        });
  }

  private final List<String> features;
  private final List<String> targets;
  private final boolean intercept;
  private final List<Moments> folds;
  private final List<List<String>> terms;
  private final @Nullable CrossProducts crossProducts;
  private final @Nullable GlmData glmData;

  /** Folds are pooled when first needed, which for a fit that leaves features out is never. */
  private @Nullable Moments moments;

  private Dataset(
      List<String> features,
      List<String> targets,
      boolean intercept,
      @Nullable Moments moments,
      List<Moments> folds,
      List<List<String>> terms,
      @Nullable CrossProducts crossProducts,
      @Nullable GlmData glmData) {
    this.glmData = glmData;
    this.features = List.copyOf(features);
    this.targets = List.copyOf(targets);
    this.intercept = intercept;
    this.moments = moments;
    this.folds = List.copyOf(folds);
    this.terms = terms;
    this.crossProducts = crossProducts;
  }

  /**
   * Names the columns of some moments: the targets first, then the features. The moments are not
   * copied, so nothing may add to them while a fit runs.
   *
   * @throws IllegalArgumentException if there is no target, a name is repeated, or the names do not
   *     number the columns
   */
  public static Dataset of(
      List<String> features, List<String> targets, boolean intercept, Moments moments) {
    checkNames(features, targets);
    checkWidth(features, targets, moments);
    return new Dataset(features, targets, intercept, moments, List.of(), List.of(), null, null);
  }

  /**
   * Starts a dataset from plain arrays.
   *
   * @param x a row for each observation, with a value for each feature
   * @throws IllegalArgumentException if there is no row
   */
  public static DatasetBuilder builder(double[][] x) {
    return new DatasetBuilder(x);
  }

  static Dataset ofGlmData(
      List<String> features, List<String> targets, boolean intercept, GlmData glmData) {
    checkNames(features, targets);
    return new Dataset(features, targets, intercept, null, List.of(), List.of(), null, glmData);
  }

  /** The dataset of any rows that have these cross-products. */
  public static Dataset of(CrossProducts products) {
    return new Dataset(
        products.features(),
        products.targets(),
        products.centered(),
        products.moments(),
        List.of(),
        List.of(),
        products,
        null);
  }

  /**
   * A dataset for cross-validation: the rows of all the folds. The folds are not copied, so nothing
   * may add to them once this is called.
   *
   * @param folds each with the same columns, the targets first; some may be empty
   * @throws IllegalArgumentException if there is no fold, or as {@link #of(List, List, boolean,
   *     Moments)}
   */
  public static Dataset ofFolds(
      List<String> features, List<String> targets, boolean intercept, List<Moments> folds) {
    if (folds.isEmpty()) {
      throw new IllegalArgumentException("a dataset in folds needs a fold");
    }
    checkNames(features, targets);
    folds.forEach(fold -> checkWidth(features, targets, fold));
    return new Dataset(features, targets, intercept, null, folds, List.of(), null, null);
  }

  /**
   * This dataset with its features gathered in terms, so that an option can name a whole term, and
   * {@link PenaltyType#GROUP_LASSO} has its groups: the features with equal lists of names.
   *
   * @param names for each feature, the names that its term answers to, such as {@code factor(cut)}
   *     and {@code cut}
   * @throws IllegalArgumentException if there is not one list for each feature
   */
  public synchronized Dataset withTerms(List<List<String>> names) {
    if (names.size() != features.size()) {
      throw new IllegalArgumentException(
          "terms are given for " + names.size() + " of " + features.size() + " features");
    }
    List<List<String>> copy = names.stream().map(List::copyOf).toList();
    return new Dataset(features, targets, intercept, moments, folds, copy, crossProducts, glmData);
  }

  /** The names of the features. */
  public List<String> features() {
    return features;
  }

  /** The names of the targets. */
  public List<String> targets() {
    return targets;
  }

  /** Whether the model has an intercept. */
  public boolean intercept() {
    return intercept;
  }

  /**
   * The moments of the targets, then the features, over all folds. Where {@link #crossProducts}
   * lack n or yty, these hold placeholders.
   *
   * @throws IllegalStateException unless the family is gaussian
   */
  public synchronized Moments moments() {
    if (glmData != null) {
      throw new IllegalStateException("a " + family() + " dataset has rows, and no moments");
    }
    if (moments == null) {
      moments = Moments.combined(folds);
    }
    return moments;
  }

  /** The distribution of the targets. */
  public Family family() {
    return glmData == null ? Family.GAUSSIAN : glmData.family();
  }

  /** The moments of each fold; empty when the rows are not in folds. */
  public List<Moments> folds() {
    return folds;
  }

  /** The names that the term of the feature at an index answers to; perhaps none. */
  public List<String> termNames(int feature) {
    return terms.isEmpty() ? List.of() : terms.get(feature);
  }

  /** The cross-products that this dataset was made from, if it was. */
  public Optional<CrossProducts> crossProducts() {
    return Optional.ofNullable(crossProducts);
  }

  static void checkNames(List<String> features, List<String> targets) {
    if (targets.isEmpty()) {
      throw new IllegalArgumentException("a dataset needs a target");
    }
    refuseRepeats("target", targets);
    refuseRepeats("feature", features);
  }

  private static void checkWidth(List<String> features, List<String> targets, Moments moments) {
    if (targets.size() + features.size() != moments.width()) {
      throw new IllegalArgumentException(
          "%d targets and %d features do not match moments of %d columns"
              .formatted(targets.size(), features.size(), moments.width()));
    }
  }

  private static void refuseRepeats(String kind, List<String> names) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new IllegalArgumentException(kind + " " + Spelling.quote(name) + " is named twice");
      }
    }
  }
}
