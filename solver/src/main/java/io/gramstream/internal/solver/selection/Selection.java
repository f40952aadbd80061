package io.gramstream.internal.solver.selection;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.Map;

/** Applies the rules that select from finished paths: cross-validation, and the extended BIC. */
public final class Selection {
  /** How the warning starts that the effective number of rows is not known. */
  public static final String COUNTS_ROWS = "the selection counts rows";

  private Selection() {}

  /**
   * The options, which if they name no rule select by cv_1se from data in folds, and else by ebic.
   * Cox folds select by cv_min, since their errors vary with their numbers of events, far more than
   * with the fit.
   *
   * @throws FitOptionException if they select by folds that the data lacks
   */
  public static FitOptions withDefaultCriterion(Dataset data, FitOptions options) {
    boolean inFolds =
        !data.folds().isEmpty()
            || Datasets.glmData(data).filter(glmData -> glmData.folds() > 1).isPresent();
    if (CrossValidation.selects(options) && !inFolds) {
      throw new FitOptionException(
          "select",
          "'select' is '"
              + options.criterion().orElseThrow()
              + "', which needs the rows in 'folds'");
    }
    Criterion byFolds = data.family() == Family.COX ? Criterion.CV_MIN : Criterion.CV_1SE;
    return options.criterion().isEmpty() && options.selectedLambda().isEmpty()
        ? options.with(Map.of("select", inFolds ? byFolds : Criterion.EBIC))
        : options;
  }

  /**
   * The paths, with their errors if the data is in folds, and with their final selection.
   *
   * @param options as from {@link #withDefaultCriterion}
   */
  public static List<RegressionPath> apply(
      List<RegressionPath> paths, Folds folds, SampleSize sample, FitOptions options) {
    boolean byEbic =
        CrossValidation.selects(options)
            ? folds.weights().length < 2
            : options.criterion().orElse(Criterion.LAST) == Criterion.EBIC;
    return CrossValidation.apply(
        folds, options, byEbic ? ExtendedBic.select(paths, sample, options) : paths);
  }
}
