package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.LarsType;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Updates;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every solver under random mixes of its options, judged from the rows. */
class OptionMixTest {
  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void coordinateDescent(HardDesign shape, int seed) {
    Mix mix = new Mix(shape, seed, Method.CD);
    mix.addGridOptions();
    mix.builder.updates(mix.pick(Updates.values()));
    mix.check();
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void admm(HardDesign shape, int seed) {
    Mix mix = new Mix(shape, seed, Method.ADMM);
    mix.addGridOptions();
    mix.check();
  }

  @ParameterizedTest
  @MethodSource("io.gramstream.HardDesign#cases")
  void lars(HardDesign shape, int seed) {
    Mix mix = new Mix(shape, seed, Method.LARS);
    mix.builder.larsType(mix.pick(LarsType.LASSO, LarsType.LAR, LarsType.POSITIVE_LASSO));
    mix.check();
  }

  /** Random rows and options. A shape and seed give every method the same of both. */
  private static final class Mix {
    final FitOptions.Builder builder = FitOptions.builder();
    private final String name;
    private final Random random;
    private final Rows rows;

    Mix(HardDesign shape, int seed, Method method) {
      name = shape + ", seed " + seed;
      random = new Random(seed * 7919L + 1);
      rows = shape.rows(random);
      builder.method(method).standardize(!oneIn(3));
      if (oneIn(2)) {
        builder.penaltyFactor(forSomeFeatures(j -> pick(0.0, 0.0, 0.3, 2.0, 25.0)));
      }
      if (oneIn(6)) {
        builder.maxNonzero(1 + random.nextInt(12));
      }
      if (oneIn(6)) {
        builder.maxEntered(1 + random.nextInt(12));
      }
    }

    void addGridOptions() {
      builder.alpha(pick(1.0, 1.0, 1.0, 0.9, 0.3, 0.0)).scaleResponse(oneIn(3));
      if (oneIn(4)) {
        double top = fit(rows, builder.build(), List.of()).points().get(0).lambda();
        double[] lambdas = random.doubles(4).map(u -> top * Math.pow(10, 0.3 - 3 * u)).toArray();
        lambdas[random.nextInt(4)] *= pick(0, 1);
        builder.lambda(lambdas);
      } else {
        builder.nlambda(pick(3, 8, 24));
      }
      if (oneIn(6)) {
        builder.lower(0);
      } else if (oneIn(3)) {
        builder.lower(forSomeFeatures(j -> pick(0.01, 0.0, -0.05, -0.4) * typicalCoefficient(j)));
      }
      if (oneIn(3)) {
        builder.upper(forSomeFeatures(j -> pick(0.02, 0.1, 0.5) * typicalCoefficient(j)));
      }
    }

    void check() {
      FitOptions options = builder.build();
      assertThatCode(() -> check(options)).as("%s, %s", name, options).doesNotThrowAnyException();
    }

    private void check(FitOptions options) {
      KktAssertions optimality = new KktAssertions(rows, options);
      RegressionPath cold = fit(rows, options, List.of());
      optimality.assertOptimal(cold);
      assertWithinLimits(cold, options);

      Rows fewer = rows.head(rows.y.length - 2, rows.columns.size() - 1);
      List<RegressionPath> warm = new ArrayList<>();
      warm.add(fit(rows, options, List.of(fit(fewer, options, List.of()))));
      if (options.method() != Method.LARS) {
        builder.start(forSomeFeatures(this::typicalCoefficient));
        warm.add(fit(rows, builder.build(), List.of()));
      }
      for (RegressionPath path : warm) {
        assertThat(path.points()).allMatch(PathPoint::converged);
        optimality.assertSameCoefficients(path, cold);
      }
    }

    /** The moments keep their rows, so that either kind of updates can be asked for. */
    private static RegressionPath fit(
        Rows rows, FitOptions options, List<RegressionPath> previous) {
      Moments moments = new Moments(1 + rows.columns.size());
      moments.keepRows();
      double[] row = new double[moments.width()];
      for (int i = 0; i < rows.y.length; i++) {
        for (int j = 0; j < row.length; j++) {
          row[j] = j == 0 ? rows.y[i] : rows.columns.get(j - 1)[i];
        }
        moments.accept(row, rows.weights[i]);
      }
      Dataset data = Dataset.of(rows.features(), List.of("y"), rows.intercept, moments);
      return Regression.fit(data, options, previous).get(0);
    }

    /** The first point is kept whatever it holds. */
    private static void assertWithinLimits(RegressionPath path, FitOptions options) {
      Set<String> entered = new HashSet<>(path.points().get(0).coefficients().keySet());
      for (PathPoint point : path.points().subList(1, path.points().size())) {
        entered.addAll(point.coefficients().keySet());
        options.maxEntered().ifPresent(most -> assertThat(entered).hasSizeLessThanOrEqualTo(most));
        options
            .maxNonzero()
            .ifPresent(most -> assertThat(point.coefficients()).hasSizeLessThanOrEqualTo(most));
      }
    }

    private double typicalCoefficient(int feature) {
      return rows.targetUnit() / rows.unit(rows.columns.get(feature));
    }

    private Map<String, Double> forSomeFeatures(IntToDoubleFunction value) {
      List<Integer> all = new ArrayList<>(IntStream.range(0, rows.columns.size()).boxed().toList());
      Collections.shuffle(all, random);
      Map<String, Double> values = new HashMap<>();
      for (int j : all.subList(0, 1 + random.nextInt(6))) {
        values.put("x" + j, value.applyAsDouble(j));
      }
      return values;
    }

    private boolean oneIn(int count) {
      return random.nextInt(count) == 0;
    }

    @SafeVarargs
    private <T> T pick(T... choices) {
      return choices[random.nextInt(choices.length)];
    }
  }
}
