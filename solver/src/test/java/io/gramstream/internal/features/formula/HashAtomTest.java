package io.gramstream.internal.features.formula;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class HashAtomTest {
  @Test
  void theHashIsMurmur3() {
    assertThat(List.of("", "foo", "hello", "test", "The quick brown fox jumps over the lazy dog"))
        .map(text -> text.getBytes(UTF_8))
        .map(bytes -> HashAtom.murmur3(bytes, bytes.length))
        .containsExactly(0, -156908512, 613153351, 0xba6bd213, 0x2e4ff723);
  }
}
