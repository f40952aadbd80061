package io.gramstream.internal.history.verify;

import io.gramstream.schemas.PathRecord;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The result of verifying one published fit.
 *
 * @param difference null if the fit's rows cannot be replayed
 * @param notes why they cannot, or else what limits the check
 */
public record VerificationResult(
    PathRecord published, @Nullable FitDifference difference, List<String> notes) {
  static VerificationResult unverifiable(PathRecord published, String cause) {
    return new VerificationResult(published, null, List.of(cause));
  }
}
