package io.gramstream.internal.engine.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.SchemaNormalization;

/** 64-bit fingerprints of settings, by which to detect that they have changed. */
public final class Fingerprints {
  private Fingerprints() {}

  /** Avro's Rabin fingerprint (CRC-64) of the sorted entries, with each value length-prefixed. */
  public static long of(Map<String, ?> keys) {
    StringBuilder text = new StringBuilder();
    for (Map.Entry<String, ?> entry : new TreeMap<>(keys).entrySet()) {
      String value = String.valueOf(entry.getValue());
      text.append(entry.getKey()).append('=').append(value.length()).append(':').append(value);
    }
    return SchemaNormalization.fingerprint64(text.toString().getBytes(UTF_8));
  }
}
