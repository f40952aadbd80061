package io.gramstream.internal.features.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gramstream.internal.features.expression.FormulaException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          y~a+b                          | y ~ a + b
          y ~ a + b + a                  | y ~ a + b
          y ~ a - 1                      | y ~ a - 1
          y ~ -1 + a                     | y ~ a - 1
          y ~ 0 + a                      | y ~ a - 1
          y ~ 1                          | y ~ 1
          log( y ) + z ~ pow( a , -0.5 ) | log(y) + z ~ pow(a,-0.5)
          y ~ a*b*c - a:b:c              | y ~ a + b + a:b + c + a:c + b:c
          y ~ (a + b):c + c:a            | y ~ a:c + b:c
          y ~ factor(a, ref = 'x "y"')   | y ~ factor(a,ref="x ""y""\")
          y ~ factor(a, ref=1.0)         | y ~ factor(a,ref="1")
          `unit price` ~ `a``b` + größe  | `unit price` ~ `a``b` + größe
          y ~ factor + log + shop.city   | y ~ factor + log + shop.city
          """)
  void expandsEveryTermAndRoundTrips(String written, String spelled) {
    assertThat(Formula.parse(written)).hasToString(spelled);
    assertThat(Formula.parse(spelled)).hasToString(spelled);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          y = a              | at character 3: expected '~', found '= a'
          y ~                | at character 4: expected a field
          y ~ a +            | found the end
          y ~ unit price     | at character 10: expected +, -, : or * (an odd name goes in `backticks`)
          y ~ lgo(a)         | unknown function 'lgo'; the nearest is 'log'
          y ~ log(a          | expected ')'
          y ~ `a             | at character 5: this ` is never closed
          y ~ a + 2          | the only numbers among terms are 0 and 1
          y ~ 1st            | an odd name goes in `backticks`
          y ~ a - b          | 'b' is taken out, but is not among the terms
          y ~ a + y          | 'y' is on both sides
          y + y ~ a          | 'y' is a target twice
          y ~ -1             | nothing to fit
          log(factor(y)) ~ a | factor() gives several columns
          y ~ factor(a, b)   | expected ref=
          y ~ factor(a, ref=' ') | at character 19: a blank is a missing value
          """)
  void errorsGiveThePositionAndTheCause(String written, String message) {
    assertThatThrownBy(() -> Formula.parse(written))
        .isInstanceOf(FormulaException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesWhatWouldExhaustTheStackOrTheHeap() {
    String crossed =
        IntStream.range(0, 60).mapToObj(i -> "x" + i).collect(Collectors.joining("*", "y ~ ", ""));
    assertThatThrownBy(() -> Formula.parse(crossed))
        .hasMessageContaining("more than 100000 products");
    String wide =
        IntStream.range(0, 14)
            .mapToObj(i -> "factor(x" + i + ")")
            .collect(
                Collectors.joining(
                    "*", "y ~ vector(v,1000000):(", ") + vector(w,1000000):vector(u,2)"));
    assertThatThrownBy(() -> Formula.parse(wide))
        .hasMessageContaining("more than 1000000 features");
    assertThatThrownBy(() -> Formula.parse("y ~ " + "(".repeat(100_000)))
        .hasMessageContaining("nested more than 20 deep");
    assertThatThrownBy(() -> Formula.parse("y ~ " + "log(".repeat(100_000)))
        .hasMessageContaining("nested more than 20 deep");
  }
}
