package io.gramstream.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.avro.util.Utf8;
import org.jspecify.annotations.Nullable;

/** Strings for Avro's Utf8 values. Recent ones are kept, so a level that recurs is made once. */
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
    int at = ((utf8.hashCode() * 0x9e3779b1) >>> 16) % SLOTS;
    for (int way = 0; way < WAYS; way++) {
      String known = recent[at + way];
      if (known != null && isAscii(known, utf8)) {
        return known;
      }
    }
    String made = new String(utf8.getBytes(), 0, utf8.getByteLength(), UTF_8);
    System.arraycopy(recent, at, recent, at + 1, WAYS - 1);
    recent[at] = made;
    return made;
  }

  /** Whether the bytes are this text, in ASCII. */
  private static boolean isAscii(String text, Utf8 utf8) {
    byte[] bytes = utf8.getBytes();
    boolean same = text.length() == utf8.getByteLength();
    for (int i = 0; same && i < text.length(); i++) {
      same = text.charAt(i) == bytes[i];
    }
    return same;
  }
}
