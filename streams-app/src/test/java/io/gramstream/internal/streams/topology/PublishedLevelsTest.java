package io.gramstream.internal.streams.topology;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.client.FittedModel;
import io.gramstream.internal.streams.stage.RoutedValue;
import io.gramstream.records.Records;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PublishedLevelsTest {
  @Test
  void aSubscriberTellsAnUnseenLevelFromThoseThatThePenaltyLeavesOut() {
    Rig rig =
        new Rig(
            "models: [{name: m, topic: in, formula: 'y ~ factor(c, ref=\"r\")', fit: {lambda: [1]}}]",
            1);
    for (int i = 0; i < 30; i++) {
      rig.send(0, "{\"c\":\"%s\",\"y\":%s}".formatted("abc".charAt(i % 3), i % 3 == 0 ? 10 : 0));
    }
    rig.run(3000);

    FittedModel fit =
        FittedModel.of(
            Records.readCoefficients(
                rig.sent(RoutedValue.Route.COEFFICIENTS).get(0).value().value()));
    assertThat(fit.coefficients()).containsOnlyKeys("c=a");
    assertThat(
            Stream.of("a", "b", "c", "d", "r")
                .flatMap(c -> fit.unseenLevels(Map.of("c", c)).stream()))
        .containsExactly("c=d", "c=r");
    assertThat(fit.warnings()).anyMatch(line -> line.contains("reference level 'c=r'"));
  }
}
