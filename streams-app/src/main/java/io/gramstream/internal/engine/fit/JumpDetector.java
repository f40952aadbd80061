package io.gramstream.internal.engine.fit;

import io.gramstream.internal.aggregate.ColumnSpread;
import io.gramstream.internal.aggregate.SufficientStatistics;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.schemas.JumpTests;
import io.gramstream.internal.schemas.StoredJump;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds jumps in one group's forward error, by the CUSUM test of {@link ForwardScore}: at a fixed
 * threshold for a warning, and at the model's own for its guard. The statistics carry on from fit
 * to fit, so bad rows add up even if each fit gets only a few.
 */
public final class JumpDetector {
  /** The rows of a jump stay in later fits, so those warn of it too, for this long. */
  public static final Duration WARNING_LIFETIME = Duration.ofDays(1);

  private static final double WARNING_THRESHOLD = 10;

  /** With fewer residual degrees of freedom, a fit's expected error is itself too uncertain. */
  private static final int MIN_RESIDUAL_DF = 30;

  /**
   * Outside its range is Σz² ≥ 4n + 100, for n new rows that are z past deviations from the mean.
   */
  private static final double SQUARED_Z_PER_ROW = 4;

  private static final double SQUARED_Z_MARGIN = 100;
  private static final int MAX_COLUMNS_NAMED = 5;

  private final JumpTests tests;
  private final double guard;
  private final long version;
  private final long now;

  /**
   * Goes on from the stored tests, if there are any.
   *
   * @param version that of the next fit
   */
  public JumpDetector(@Nullable JumpTests stored, @Nullable Double guard, long version, long now) {
    tests =
        stored == null
            ? new JumpTests(false, List.of(), List.of(), null, false, null)
            : AvroModel.copy(stored);
    this.guard = guard == null ? Double.POSITIVE_INFINITY : guard;
    this.version = version;
    this.now = now;
  }

  /**
   * Tests more rows.
   *
   * @param score which scores them
   * @param past gives the group's statistics without them
   */
  public void add(
      SufficientStatistics rows, ForwardScore score, Supplier<SufficientStatistics> past) {
    double[] ratios = score.add(rows);
    if (!tests.getArmed()) {
      return;
    }
    double scale = score.baseline().limitScale();
    tests.setExcesses(advance(tests.getExcesses(), rows.rows(), ratios, WARNING_THRESHOLD));
    tests.setGuardExcesses(advance(tests.getGuardExcesses(), rows.rows(), ratios, guard));
    boolean trips = ForwardScore.passesLimit(tests.getGuardExcesses(), scale * guard);
    tests.setTripped(tests.getTripped() || trips);
    if (tests.getUnpublished() == null
        && (trips || ForwardScore.passesLimit(tests.getExcesses(), scale * WARNING_THRESHOLD))) {
      double worst = Arrays.stream(ratios).max().orElseThrow();
      tests.setUnpublished(new StoredJump(version, now, worst, outOfRange(rows, past.get())));
    }
  }

  /** The state of the tests, before the next fit is published. */
  public JumpTests tests() {
    return tests;
  }

  /**
   * Adds the warnings to the records of the next fit, and returns the state once that is published.
   */
  public JumpTests addTo(List<PathRecord> fit) {
    StoredJump found = tests.getUnpublished();
    StoredJump standing = tests.getStanding();
    if (standing != null && now - standing.getFoundAt() > WARNING_LIFETIME.toMillis()) {
      standing = null;
    }
    List<StoredJump> jumps = Stream.of(standing, found).filter(Objects::nonNull).toList();
    boolean armed = true;
    for (PathRecord record : fit) {
      armed &= isSettled(record);
      if (!jumps.isEmpty()) {
        PathRecords.warnFirst(record, jumps.stream().map(JumpDetector::warning).toList());
        FitExtensions.setJump(record, jumps.get(0));
      }
    }
    return new JumpTests(
        armed,
        found == null ? tests.getExcesses() : List.of(),
        tests.getTripped() ? List.of() : tests.getGuardExcesses(),
        null,
        false,
        jumps.isEmpty() ? null : jumps.get(0));
  }

  /** Whether a fit says what error to expect. One of a constant target does not. */
  private static boolean isSettled(PathRecord fit) {
    Point point = fit.getPath().get(fit.getSelected());
    return (double) fit.getRows() - point.getDf() >= MIN_RESIDUAL_DF
        && point.getDevianceExplained() != null;
  }

  private static List<Double> advance(
      List<Double> before, long rows, double[] ratios, double threshold) {
    List<Double> after = new ArrayList<>();
    for (double ratio : ratios) {
      double was = before.isEmpty() ? 0 : before.get(after.size());
      // An error that overflows is no number.
      double capped = Double.isNaN(ratio) ? Double.MAX_VALUE : ratio;
      after.add(Double.isFinite(threshold) ? ForwardScore.cusum(was, rows, capped, threshold) : 0);
    }
    return after;
  }

  /** The columns in which new rows lie far from the past ones, the furthest first. */
  private static List<String> outOfRange(SufficientStatistics rows, SufficientStatistics past) {
    Map<String, ColumnSpread> before = past.spreads();
    Map<String, Double> distances = new LinkedHashMap<>();
    rows.spreads()
        .forEach(
            (name, spread) -> {
              ColumnSpread was = Objects.requireNonNull(before.get(name));
              double shift = spread.mean() - was.mean();
              double meanSquare = spread.variance() + shift * shift;
              double limit = SQUARED_Z_PER_ROW + SQUARED_Z_MARGIN / (double) rows.rows();
              // The second term is what rounding can make of a constant.
              if (meanSquare > limit * was.variance() + 1e-20 * was.mean() * was.mean()) {
                distances.put(name, meanSquare / was.variance());
              }
            });
    return distances.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .limit(MAX_COLUMNS_NAMED)
        .map(Map.Entry::getKey)
        .toList();
  }

  public static String warning(StoredJump jump) {
    String columns =
        jump.getColumns().stream().map(Spelling::quote).collect(Collectors.joining(", "));
    return String.format(
        Locale.ROOT,
        "the forward error jumped at version %d, to %s times the expected; %s; version %d is the last fit before",
        jump.getVersion(),
        String.format(Locale.ROOT, jump.getRatio() < 1e9 ? "%,.0f" : "%.0e", jump.getRatio()),
        columns.isEmpty()
            ? "no feature of the new rows lies far outside its past range"
            : "new rows lie far outside the past range of " + columns,
        jump.getVersion() - 1);
  }
}
