package io.gramstream.internal.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.engine.aggregate.DeltaCodec;
import io.gramstream.internal.engine.pipeline.BatchAggregator;
import io.gramstream.schemas.Coverage;
import io.gramstream.schemas.PathRecord;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final String MODELS = "models: [{name: m, topic: in, formula: y ~ x, time: t}]";

  private final Rig rig = new Rig(MODELS, 1);
  private final List<String> events =
      IntStream.range(0, 60)
          .mapToObj(i -> "{\"y\":%d,\"x\":%d,\"t\":%d}".formatted(i * i % 17 + i, i, i))
          .toList();

  @Test
  void aBackfilledDeltaIsMergedOnceAndIsNoNewRowToScore() {
    events.subList(40, 60).forEach(event -> rig.send(0, event));
    rig.run(1000);
    byte[] delta = delta(events.subList(0, 40));
    rig.history(0, "m/", delta);
    rig.restart(MODELS);
    // As after a reset of the application's offsets.
    rig.history(0, "m/", delta);
    rig.request(0, "{\"model\":\"m\",\"id\":\"a\",\"fit\":false}");
    rig.run(1000);

    PathRecord fit = rig.newest("m/y");
    Fits.assertSame(fit, Fits.batch(MODELS, events).get(0));
    assertThat(fit.getArchivedRows()).isEqualTo(40);
    assertThat(fit.getCoverage()).containsExactly(new Coverage(0, 0L, 19L));
    assertThat(fit.getForwardError()).isNull();
    assertThat(rig.replies()).containsExactly("oldest 40 m/", "done 0/1");
  }

  /** The backfills' timestamps are equal here, as from machines whose clocks differ. */
  @Test
  void aHistoryTopicThatIsMadeAgainIsReadFromItsStart() {
    rig.history(0, "m/", delta(events.subList(0, 40)));
    rig.cluster.topicId = "second";
    rig.history(0, "m/", delta(events.subList(40, 60)));
    rig.run(1000);
    Fits.assertSame(rig.newest("m/y"), Fits.batch(MODELS, events).get(0));
  }

  private static byte[] delta(List<String> events) {
    BatchAggregator batch = Fits.aggregated(MODELS, events);
    long fingerprint = batch.model().accumulation().fingerprint();
    return DeltaCodec.of("m", fingerprint, batch.aggregates().get(0), DeltaCodec.BACKFILL, 0)
        .get(0);
  }
}
