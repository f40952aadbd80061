package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.RegistryConfig;
import java.nio.file.Path;

/** Reads the value of {@code --schema-registry}. */
public final class RegistryOption {
  private RegistryOption() {}

  /** The registry at a URL, or that of a model file. */
  public static RegistryConfig read(String place) {
    if (place.contains(":") || place.contains("@")) {
      return ModelFile.registryAt(place);
    }
    return ModelFile.read(Path.of(place))
        .registry()
        .orElseThrow(() -> CommandException.usage(place + " has no 'schema_registry'"));
  }
}
