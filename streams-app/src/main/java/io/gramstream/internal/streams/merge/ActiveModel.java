package io.gramstream.internal.streams.merge;

import io.gramstream.internal.engine.config.Fingerprints;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.config.ModelFile;
import java.util.HashMap;
import java.util.Map;

/**
 * A model of the running file, with what the merge stage compares its stored groups against.
 *
 * @param fingerprint of what it accumulates
 * @param fitFingerprint of all else that shapes its published records
 */
record ActiveModel(ModelConfig model, long fingerprint, long fitFingerprint) {
  static ActiveModel of(ModelConfig model, ModelFile file) {
    Map<String, Object> settings = new HashMap<>(model.fit().toMap());
    settings.put("output", file.output());
    settings.put("min_rows", model.guards().minRows());
    return new ActiveModel(model, model.accumulation().fingerprint(), Fingerprints.of(settings));
  }
}
