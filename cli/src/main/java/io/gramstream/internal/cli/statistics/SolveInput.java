package io.gramstream.internal.cli.statistics;

import io.gramstream.path.CrossProducts;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** The merged input of {@code solve}. Only one file at a time is in memory beside the result. */
public sealed interface SolveInput {
  /** Cross-products or covariances from another program. */
  record Products(CrossProducts products) implements SolveInput {}

  /** Statistics that {@code fit} saved. */
  record Saved(List<ModelStatistics> models) implements SolveInput {}

  /**
   * Reads files of one kind.
   *
   * @throws io.gramstream.internal.cli.input.source.InputException if one is wrong, or they cannot
   *     be merged
   */
  static SolveInput read(List<Path> files, Consumer<String> warnings) {
    JsonValue first = JsonFile.read(files.get(0));
    List<Path> others = files.subList(1, files.size());
    if (StatisticsReader.isSaved(first)) {
      MergedStatistics merged =
          new MergedStatistics(first.file(), StatisticsReader.read(first), warnings);
      others.forEach(f -> merged.add(f.toString(), StatisticsReader.read(ofKind(f, true))));
      return new Saved(merged.models());
    }
    ProductsFile products = ProductsFile.read(first);
    if (others.isEmpty()) {
      return new Products(products.products());
    }
    MergedProducts merged = new MergedProducts(products);
    others.forEach(file -> merged.add(ProductsFile.read(ofKind(file, false))));
    return new Products(merged.products());
  }

  private static JsonValue ofKind(Path file, boolean saved) {
    JsonValue entry = JsonFile.read(file);
    if (StatisticsReader.isSaved(entry) != saved) {
      throw entry.invalid(
          "cannot be merged: saved statistics and bare cross-products do not go together");
    }
    return entry;
  }
}
