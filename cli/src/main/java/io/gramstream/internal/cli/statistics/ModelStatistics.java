package io.gramstream.internal.cli.statistics;

import io.gramstream.Regression;
import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.fit.Fitter;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.Iteration;
import io.gramstream.schemas.PathRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** A model, and the tally of each of its groups. */
public record ModelStatistics(ModelConfig model, List<GroupAggregate> tallies) {
  /** A sentence for each name in the fit keys that is no feature or term of any group. */
  public List<String> unknownNames() {
    Formula formula = model.accumulation().design().formula();
    Set<FeatureKey> met = new TreeSet<>(formula.denseColumns());
    tallies.forEach(tally -> met.addAll(tally.statistics().sparseColumns()));
    List<FeatureKey> columns = new ArrayList<>(met);
    List<String> targets = formula.targetNames();
    Moments noRows = new Moments(targets.size() + columns.size());
    Dataset names = Dataset.of(formula.names(columns), targets, formula.hasIntercept(), noRows);
    return Regression.unknownNames(names.withTerms(formula.termNames(columns)), model.fit());
  }

  /**
   * Fits each group that has {@code min_rows}, and hands over its records.
   *
   * @return the number of the other groups
   */
  public int fit(Consumer<PathRecord> records, Consumer<Iteration> trace) {
    List<GroupAggregate> large =
        tallies.stream().filter(tally -> model.guards().fits(tally.statistics())).toList();
    large.forEach(tally -> Fitter.fit(model, tally, List.of(), trace).records().forEach(records));
    return tallies.size() - large.size();
  }
}
