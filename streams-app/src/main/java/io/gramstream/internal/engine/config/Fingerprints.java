package io.gramstream.internal.engine.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.SchemaNormalization;

/** Tells whether two sets of keys are the same, from 64 bits of each. */
public final class Fingerprints {
  private Fingerprints() {}

  /** The Rabin fingerprint of the keys in order, each value's text with its length before it. */
  public static long of(Map<String, ?> keys) {
    StringBuilder text = new StringBuilder();
    new TreeMap<>(keys)
        .forEach(
            (key, value) -> {
              String shown = String.valueOf(value);
              text.append(key).append('=').append(shown.length()).append(':').append(shown);
            });
    return SchemaNormalization.fingerprint64(text.toString().getBytes(UTF_8));
  }
}
