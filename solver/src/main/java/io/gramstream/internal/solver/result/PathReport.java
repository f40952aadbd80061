package io.gramstream.internal.solver.result;

import io.gramstream.internal.solver.problem.Convergence;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Turns one target's solutions, from any solver, into the path that users see. */
public final class PathReport implements PathSink {
  private final LeastSquaresProblem problem;
  private final StandardizedDesign design;
  private final FitOptions options;
  private final PathDiagnostics diagnostics;
  private final Convergence convergence;

  /** One list, which every point shares. */
  private final List<String> features;

  /** The root of the null model's deviance, which turns the solvers' units into lengths. */
  private final double targetLength;

  private final List<PointBuilder> points = new ArrayList<>();
  private final List<InformationCriteria.PointFit> fits = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  public PathReport(LeastSquaresProblem problem, FitOptions options) {
    this.problem = problem;
    this.options = options;
    design = problem.design();
    diagnostics = new PathDiagnostics(problem, options);
    convergence = Convergence.of(options, problem.kktScale());
    features = List.copyOf(design.features());
    targetLength = problem.targetScale() * Math.sqrt(design.weight());
  }

  @Override
  public void add(Solution solution) {
    double[] coefficients = problem.toOriginalScale(solution.coefficients());
    double l1Norm = RoundingError.l1Norm(solution.coefficients());
    // The RSS is a difference of sums, so an exact fit gives noise of either sign.
    double relativeRss =
        solution.relativeRss() > RoundingError.noise(l1Norm) ? solution.relativeRss() : 0;
    double deviance = relativeRss * (targetLength * targetLength);
    Solution.LarsStep step = solution.step();
    PointBuilder point = PointBuilder.of(solution.lambda(), features, coefficients);
    int df = (step == null ? point.coefficients.count() : step.active()) + nullDf();
    point
        .intercept(problem.intercept(coefficients))
        .df(df)
        .deviance(deviance)
        .devianceExplained(problem.hasConstantTarget() ? Double.NaN : 1 - relativeRss)
        .l1Norm(targetLength * l1Norm)
        .kkt(solution.kkt())
        .converged(convergence.isMet(solution.kkt(), solution.relativeKkt()))
        .iterations(solution.iterations());
    if (step != null) {
      point
          .correlation(targetLength * step.correlation())
          .stepSize(targetLength * step.length())
          .entered(step.entered())
          .left(step.left());
    }
    points.add(point);
    fits.add(new InformationCriteria.PointFit(solution.lambda(), deviance, df));
    diagnostics.add(solution);
  }

  @Override
  public void warn(String warning) {
    warnings.add(warning);
  }

  /** Scores the points, selects one and gives the path. Called once, after the last solution. */
  public RegressionPath finish(String target) {
    InformationCriteria scores = new InformationCriteria(fits, design.rows(), design.weight());
    double[] aic = scores.of(Criterion.AIC);
    double[] bic = scores.of(Criterion.BIC);
    double[] cp = scores.of(Criterion.CP);
    List<PathPoint> built = new ArrayList<>(points.size());
    for (int k = 0; k < points.size(); k++) {
      built.add(points.get(k).aic(aic[k]).bic(bic[k]).cp(cp[k]).build());
    }
    ConvergenceWarning.of(built, options, convergence.bound()).ifPresent(warnings::add);
    diagnostics.warn(scores, nullDeviance(), warnings);
    int selected = SelectionRule.of(built, scores::of, options, warnings::add);
    double[] lengths = new double[design.size()];
    Arrays.setAll(lengths, j -> design.scale(j) * Math.sqrt(design.weight()));
    return PathBuilder.of(target, options.method().toString(), built)
        .selected(selected)
        .warnings(warnings)
        .tolerance(convergence.bound())
        .noiseVariance(scores.noiseVariance)
        .nullDeviance(nullDeviance())
        .nullDf(nullDf())
        .nullCp(scores.cp(nullDeviance(), nullDf()))
        .featureLengths(lengths)
        .build();
  }

  private double nullDeviance() {
    return problem.hasConstantTarget() ? 0 : targetLength * targetLength;
  }

  private int nullDf() {
    return design.hasIntercept() ? 1 : 0;
  }
}
