package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.solver.text.Spelling;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option {@code --set KEY=VALUE}. */
public final class SetOption {
  @Option(
      names = "--set",
      order = 6,
      paramLabel = "KEY=VALUE",
      description = "A key of 'fit', such as alpha=0.5; the value is YAML. Can be repeated.")
  private List<String> settings = new ArrayList<>();

  /** The {@code fit} keys, with each value parsed as YAML. */
  public Map<String, @Nullable Object> fitKeys() {
    Map<String, @Nullable Object> fit = new LinkedHashMap<>();
    asYaml(settings).forEach((key, yaml) -> fit.put(key, ModelFile.parseValue(yaml)));
    return fit;
  }

  /** The {@code fit} keys, with each value as the YAML text that was typed. */
  public static Map<String, String> asYaml(List<String> settings) {
    Map<String, String> fit = new LinkedHashMap<>();
    for (String setting : settings) {
      int equals = setting.indexOf('=');
      if (equals <= 0 || setting.substring(equals + 1).isBlank()) {
        throw CommandException.usage("--set takes KEY=VALUE, not " + Spelling.quote(setting));
      }
      fit.put(setting.substring(0, equals).strip(), setting.substring(equals + 1));
    }
    return fit;
  }
}
