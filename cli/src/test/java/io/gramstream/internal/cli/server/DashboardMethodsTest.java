package io.gramstream.internal.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.path.FitOptionException;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The dashboard's table of which method takes which key, against what the solver accepts. */
class DashboardMethodsTest {
  /** Each key takes one of these. */
  private static final List<Object> VALUES =
      List.of(
          0,
          1,
          0.5,
          true,
          "lasso",
          "auto",
          "separate",
          "relative",
          "efron",
          "mcp",
          false,
          3,
          List.of("a"),
          Map.of("a", 1));

  private static final Pattern LIST =
      Pattern.compile("(?m)^(?:const (\\w+) =|  (\\w+):) (\\[.*]|[A-Z]+)[,;]$");

  @Test
  void theWhatIfFormKnowsTheKeysOfEachMethod() throws IOException {
    Map<String, Set<String>> expected = new HashMap<>();
    for (String key : FitOptions.keys()) {
      if (!key.equals("method") && !key.equals("alpha")) {
        expected.put(key, takers(key, VALUES));
      }
    }
    expected.values().removeIf(methods -> methods.size() == Method.values().length);

    Map<String, Set<String>> script = listsInScript();
    assertThat(script.remove("GRID"))
        .as("those with an alpha")
        .isEqualTo(takers("alpha", List.of(0.5)));
    script.remove("PENALISED");
    assertThat(script).isEqualTo(expected);
  }

  private static Set<String> takers(String key, List<Object> values) {
    return Arrays.stream(Method.values())
        .map(Method::toString)
        .filter(method -> values.stream().anyMatch(value -> accepts(method, key, value)))
        .collect(Collectors.toSet());
  }

  private static boolean accepts(String method, String key, Object value) {
    try {
      Map<String, Object> keys = new HashMap<>(Map.of("method", method, key, value));
      if (key.equals("concavity")) {
        keys.put("penalty", "mcp");
      }
      return FitOptions.fromMap(keys).toMap().containsKey(key);
    } catch (FitOptionException e) {
      return false;
    }
  }

  /** The lists of methods, by the constant or the key that has them. */
  private static Map<String, Set<String>> listsInScript() throws IOException {
    Map<String, Set<String>> lists = new HashMap<>();
    try (InputStream in = StaticAssets.class.getResourceAsStream("/dashboard/methods.js")) {
      Matcher line = LIST.matcher(new String(in.readAllBytes(), UTF_8));
      while (line.find()) {
        Set<String> methods = new HashSet<>();
        Pattern.compile("\\w+")
            .matcher(line.group(3))
            .results()
            .forEach(
                word -> methods.addAll(lists.getOrDefault(word.group(), Set.of(word.group()))));
        lists.put(line.group(1) == null ? line.group(2) : line.group(1), methods);
      }
    }
    return lists;
  }
}
