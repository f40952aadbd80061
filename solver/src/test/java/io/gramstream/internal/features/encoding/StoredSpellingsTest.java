package io.gramstream.internal.features.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.GroupTimeFold;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.predict.FeatureSpec;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Stored statistics rest on these values, so none can ever change. Buckets are from scikit-learn's
 * MurmurHash3, and folds from a transcription of the rule into Python.
 */
class StoredSpellingsTest {
  @ParameterizedTest
  @CsvSource({
    "a, 850",
    "Mon, 193",
    "17, 76",
    "17.0, 76",
    "TRUE, 370",
    "K\u00f6ln, 595",
    "Ko\u0308ln, 595"
  })
  void hashBuckets(String level, String bucket) {
    assertThat(new EncodedEvents("y ~ hash(w, 1000)").row("y=1,w=" + level).sparse().key(0))
        .isEqualTo(new FeatureKey(0, List.of(bucket)));
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 5, 34012401234012340123",
    "3, 0, 5, 40123401232340134012",
    "1, 1000000000000, 10, 23456789019012345678"
  })
  void foldsByPosition(int partition, long first, int folds, String expected) {
    Event event = new Event();
    RowSpec rowSpec = new RowSpec(Formula.parse("y ~ 1"), null, null, false);
    RowEncoder encoder =
        new RowEncoder(rowSpec, new GroupTimeFold(List.of(), null, folds, null), event);
    event.setNumber(0, 1);
    StringBuilder dealt = new StringBuilder();
    for (int i = 0; i < expected.length(); i++) {
      assertThat(encoder.encode(partition, first + i, 0).isAccepted()).isTrue();
      dealt.append(encoder.row().fold());
    }
    assertThat(dealt).hasToString(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "x, 1.50, 1.50",
    "x, 007, 007",
    "x, -3.00, -3",
    "x, False, false",
    "weekday(x), 2024-03-03, 7",
    "log(x), 2, 0.69314718056",
    "log(x), 2.0000000000000004, 0.69314718056",
    "abs(x), -2e23, 200000000000000000000000",
    "abs(x), 123456789012345, 123456789012345"
  })
  void levels(String value, String text, String level) {
    assertThat(new EncodedEvents("y ~ factor(" + value + ")").row("y=1,x=" + text).sparse().key(0))
        .isEqualTo(new FeatureKey(0, List.of(level)));
  }

  @Test
  void aRuleForMissingValuesFromALaterReleaseIsRefused() {
    assertThatThrownBy(() -> FeatureSpec.of("y ~ x", null, "mean"))
        .hasMessage("its rule for missing values, 'mean', is unknown");
  }
}
