package io.gramstream.internal.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.engine.config.ModelConfig;
import io.gramstream.schemas.Point;
import java.io.ByteArrayInputStream;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FullDataScoreTest {
  @Test
  void theErrorIsThatOfTheRows() {
    byte[] csv = "g,x,y\nb,1,9\na,2,4\nb,4,11\nc,0,1\n".getBytes(UTF_8);
    ModelConfig model = ModelConfig.of(Map.of("name", "m", "formula", "y ~ factor(g) + x"));
    Point point = new Point();
    point.setIntercept(1);
    point.setCoefficients(Map.of("x", 2.0, "g=b", 3.0));

    try (RowSource rows = RowSources.open(new ByteArrayInputStream(csv), "f")) {
      // The residuals are 3, -1, -1 and 0.
      assertThat(new FullDataScore(model, rows).rmse(point))
          .isCloseTo(Math.sqrt(11 / 4.0), within(1e-12));
    }
  }
}
