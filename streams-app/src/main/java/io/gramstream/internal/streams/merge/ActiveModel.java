package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.config.Fingerprints;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import java.util.HashMap;
import java.util.Map;

/**
 * A model of the running model file, with the fingerprints that its stored groups are compared to.
 *
 * @param fingerprint of the keys that decide its statistics
 * @param fitFingerprint of the other keys that shape its published records
 */
record ActiveModel(ModelConfig model, long fingerprint, long fitFingerprint) {
  static ActiveModel of(ModelConfig model, ModelFile file) {
    Map<String, Object> settings = new HashMap<>(model.fit().toMap());
    settings.put("output", file.output());
    settings.put("min_rows", model.limits().minRows());
    return new ActiveModel(model, model.accumulation().fingerprint(), Fingerprints.of(settings));
  }
}
