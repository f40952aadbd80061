package io.gramstream.internal.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProgressTest {
  private final List<String> shown = new ArrayList<>();
  private long now;

  @Test
  void showsOnlyLongWorkAndNotTooOften() {
    try (Progress progress = new Progress("reading", 8_000_000, "bytes", () -> now, shown::add)) {
      progress.advance(1_000_000);
      now = 30_000_000_000L;
      progress.advance(1_000_000);
      progress.advance(1_000_000);
    }
    assertThat(shown).containsExactly("reading: 25% of 8.0 MB, 1:30 left", "");
  }

  @Test
  void countsWorkOfUnknownSize() {
    Progress progress = new Progress("replaying", -1, "records", () -> now, shown::add);
    now = 2_000_000_000;
    progress.advance(1234);
    assertThat(shown).containsExactly("replaying: 1,234 records");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aNoteErasesTheStatusLineAndAPipeNeverSeesIt(boolean interactive) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal = new Terminal(OutputStream.nullOutputStream(), err, interactive);
    terminal.showStatus("half");
    terminal.note("note");
    assertThat(err.toString(UTF_8))
        .isEqualTo(interactive ? "\rhalf\033[K\r\033[Knote\n" : "note\n");
  }
}
