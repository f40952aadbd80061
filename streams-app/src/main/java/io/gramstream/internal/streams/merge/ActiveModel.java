package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.config.Fingerprints;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.counts.EventSummary;
import io.gramstream.internal.engine.counts.EventWarnings;
import io.gramstream.internal.schemas.GroupHead;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A running generation of a model, with the fingerprints that its stored groups are compared to.
 *
 * @param fingerprint of the keys that decide its statistics
 * @param fitFingerprint of the other keys that shape its published records
 * @param serving whether it is the generation that publishes under its name
 */
record ActiveModel(ModelConfig model, long fingerprint, long fitFingerprint, boolean serving) {
  private static final int CONCERN_BITS = 0xff;

  static ActiveModel of(ModelConfig model, ModelFile.Output output, boolean serving) {
    Map<String, Object> settings = new HashMap<>(model.fit().toMap());
    settings.put("output", output);
    settings.put("min_rows", model.limits().minRows());
    if (model.guard() != null) {
      // A guard needs a fit that is kept, and one from release 0.1.0 is not.
      settings.put("guard", true);
    }
    if (!model.accumulation().hasDefaultSample()) {
      settings.put("sample_rows", model.accumulation().sampleRows());
    }
    return new ActiveModel(
        model, model.accumulation().fingerprint(), Fingerprints.of(settings), serving);
  }

  /** Whether its groups are due, and expire, when the other's would. */
  boolean isScheduledAs(@Nullable ActiveModel other) {
    return other != null
        && serving == other.serving
        && fitFingerprint == other.fitFingerprint
        && model.limits().equals(other.model.limits())
        && model.trigger().equals(other.model.trigger());
  }

  /** A bit for each concern that a summary warns of. */
  static int concerns(EventSummary summary) {
    int bits = 0;
    for (EventWarnings.EventWarning warning : summary.warnings()) {
      bits |= warning.concern().bit();
    }
    return bits;
  }

  /**
   * What a group's head stores for a fit with this summary. The concerns go in the low bits of the
   * fingerprint, so a warning that is owed survives a crash, in a head that 0.1.0 can read.
   */
  long fitFingerprint(EventSummary summary) {
    return fitFingerprint ^ concerns(summary);
  }

  /** Whether a group's last fit succeeded, with these settings. */
  boolean hasFitted(GroupHead head) {
    return ((head.getFitFingerprint() ^ fitFingerprint) & ~CONCERN_BITS) == 0;
  }

  /** Whether a group has a published fit that does not warn of all these concerns. */
  boolean lacksWarning(GroupHead head, int concerns) {
    return head.getVersion() > 0
        && hasFitted(head)
        && (concerns & ~(head.getFitFingerprint() ^ fitFingerprint)) != 0;
  }
}
