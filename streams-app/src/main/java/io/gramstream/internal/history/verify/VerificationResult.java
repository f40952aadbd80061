package io.gramstream.internal.history.verify;

import io.gramstream.schemas.PathRecord;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the replay of a published fit has shown.
 *
 * @param difference null if the fit's rows cannot be had again
 * @param notes why not, or else what limits the check
 */
public record VerificationResult(
    PathRecord published, @Nullable FitDifference difference, List<String> notes) {
  static VerificationResult unverifiable(PathRecord published, String cause) {
    return new VerificationResult(published, null, List.of(cause));
  }
}
