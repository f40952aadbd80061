package io.gramstream.internal.history.backfill;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.engine.aggregate.GroupAggregate;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.internal.engine.decode.JsonDecoder;
import io.gramstream.internal.engine.pipeline.RowPipeline;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import io.gramstream.internal.schemas.LedgerEntry;
import io.gramstream.streams.errors.ServiceException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackfillFileTest {
  private final ModelConfig model =
      ModelConfig.of(Map.of("name", "m", "formula", "y ~ factor(f)", "time", "t"));
  private final List<LedgerEntry> ledger = new ArrayList<>();
  private long oldestEvent = Long.MAX_VALUE;

  @ParameterizedTest
  @ValueSource(ints = {1, 29, 30, 31, 200})
  void aFileCountsOnceHoweverOftenItComesAndGrows(int rows) {
    assertThat(add(IntStream.range(0, rows), null)).isEqualTo(rows);
    assertThat(add(IntStream.range(0, rows), null)).isZero();
    assertThat(add(IntStream.range(0, rows + 7), null)).isEqualTo(7);
    assertThat(add(IntStream.range(0, rows + 50), null)).isEqualTo(43);
    assertThat(add(IntStream.range(1000, 1000 + rows), null)).isEqualTo(rows);
  }

  @Test
  void anOlderCopyOfAGrownFileAddsNothing() {
    add(IntStream.range(0, 100), null);
    add(IntStream.range(0, 200), null);
    assertThat(add(IntStream.range(0, 100), null)).isZero();
  }

  @Test
  void aFileThatWasEditedOrCutShortIsRefused() {
    add(IntStream.range(0, 100), null);
    add(IntStream.range(0, 200), null);
    for (IntStream rows :
        List.of(
            IntStream.range(0, 60),
            IntStream.range(0, 150),
            IntStream.range(0, 300).filter(i -> i != 70))) {
      assertThatThrownBy(() -> add(rows, null))
          .isInstanceOf(ServiceException.class)
          .hasMessageContaining("begins with the rows of file");
    }
  }

  @Test
  void rowsFromTheOldestEventOnAreDroppedOrKept() {
    oldestEvent = 80;
    assertThat(read(IntStream.range(0, 100), null).overlapping()).isEqualTo(20);
    assertThat(
            read(IntStream.range(0, 100), BackfillFile.Overlap.KEEP)
                .aggregates()
                .get(0)
                .rowsCounted())
        .isEqualTo(100);
    assertThat(add(IntStream.range(0, 100), BackfillFile.Overlap.DROP)).isEqualTo(80);
    assertThat(read(IntStream.range(0, 100), null).overlapping()).isZero();
  }

  /** Ledgers keep this digest, so it can never change. It was computed apart from this code. */
  @Test
  void theDigestIsOfTheEncodedRows() {
    assertThat(read(IntStream.of(5), null).entry("file").getWhole().getSha256())
        .isEqualTo("4cd98102896f63e073806e5e04c7b9f60f2fd7f7faf6b2271a000d4627432bde");
  }

  private long add(IntStream rows, BackfillFile.Overlap overlap) {
    BackfillFile archive = read(rows, overlap);
    if (archive.rows() > archive.rowsAlreadyAdded()) {
      ledger.add(archive.entry("file"));
    }
    return archive.aggregates().stream().mapToLong(GroupAggregate::rowsCounted).sum();
  }

  private BackfillFile read(IntStream rows, BackfillFile.Overlap overlap) {
    BackfillFile archive = new BackfillFile(model, ledger, group -> oldestEvent, overlap);
    Event event = new Event();
    RowPipeline pipeline = new RowPipeline(model, event, archive);
    JsonDecoder decoder = new JsonDecoder(event);
    rows.forEach(
        i -> {
          decoder.decode(
              "{\"y\":%d,\"f\":\"k%d\",\"t\":%d}".formatted(i, i % 3, i).getBytes(UTF_8));
          assertThat(pipeline.acceptFileRow(RowOutcome.ACCEPTED).isAccepted()).isTrue();
        });
    return archive;
  }
}
