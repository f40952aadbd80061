package io.gramstream.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.avro.util.Utf8;
import org.jspecify.annotations.Nullable;

/** A set-associative cache of Avro's Utf8 values as strings, so a factor level is decoded once. */
final class Utf8Cache {
  private static final int SLOTS = 1024;
  private static final int WAYS = 4;
  private static final int MAX_LENGTH = 128;

  private @Nullable String[] recent = new String[0];

  String of(Object text) {
    if (!(text instanceof Utf8 utf8) || utf8.getByteLength() > MAX_LENGTH) {
      return text.toString();
    }
    if (recent.length == 0) {
      recent = new String[SLOTS + WAYS];
    }
    int start = ((utf8.hashCode() * 0x9e3779b1) >>> 16) % SLOTS;
    for (int way = 0; way < WAYS; way++) {
      String cached = recent[start + way];
      if (cached != null && equalsAscii(cached, utf8)) {
        return cached;
      }
    }
    String decoded = new String(utf8.getBytes(), 0, utf8.getByteLength(), UTF_8);
    System.arraycopy(recent, start, recent, start + 1, WAYS - 1);
    recent[start] = decoded;
    return decoded;
  }

  /** Whether the bytes are ASCII, and equal this text. */
  private static boolean equalsAscii(String text, Utf8 utf8) {
    byte[] bytes = utf8.getBytes();
    boolean same = text.length() == utf8.getByteLength();
    for (int i = 0; same && i < text.length(); i++) {
      same = text.charAt(i) == bytes[i];
    }
    return same;
  }
}
